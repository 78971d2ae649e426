import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;

/** Parses the files named on standard input with ANTLR's generated parser, and prints the seconds of each pass. */
public class AntlrTiming {
    public static void main(String[] arguments) throws Exception {
        List<String> texts = new ArrayList<>();
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine();) texts.add(Files.readString(Path.of(lines.nextLine())));
        for (int pass = 0; pass < Integer.parseInt(arguments[0]); pass++) {
            long start = System.nanoTime();
            for (String text : texts) {
                JavaLRParser parser = new JavaLRParser(new CommonTokenStream(new JavaLRLexer(CharStreams.fromString(text))));
                parser.compilationUnit();
                if (parser.getNumberOfSyntaxErrors() > 0) System.exit(1);
            }
            System.out.println((System.nanoTime() - start) / 1e9);
        }
    }
}
