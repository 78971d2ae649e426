import java.io.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.tool.*;

/**
 * ANTLR's tool, with Java as its target. A line of input has its arguments, with tabs between them.
 * The line of output has the kinds of its errors, a tab, and the kinds of its warnings.
 */
public class Refusals {
    public static void main(String[] arguments) {
        PrintStream answers = System.out;
        System.setOut(System.err);
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine();) {
            StringJoiner errors = new StringJoiner(" "), warnings = new StringJoiner(" ");
            Tool tool = new Tool(lines.nextLine().split("\t"));
            tool.addListener(new ANTLRToolListener() {
                public void info(String message) {}
                public void warning(ANTLRMessage message) { warnings.add(message.getErrorType().name()); }
                public void error(ANTLRMessage message) { errors.add(message.getErrorType().name()); }
            });
            try {
                tool.processGrammarsOnCommandLine();
            } catch (Exception | StackOverflowError crash) {
                errors.add("CRASH");
            }
            answers.println(errors + "\t" + warnings);
        }
    }
}
