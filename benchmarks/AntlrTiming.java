import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;

/** For each line of input, parses the named files with ANTLR's generated parser, and prints the seconds of that pass. */
public class AntlrTiming {
    public static void main(String[] arguments) throws Exception {
        List<String> texts = new ArrayList<>();
        for (String name : arguments) texts.add(Files.readString(Path.of(name)));
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine(); lines.nextLine()) {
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
