import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;

/**
 * ANTLR's interpreter, which ignores actions and predicates. Each line of input gets one line of output.
 *
 * "grammar TAB path TAB start rule TAB path of its lexer, if that is apart" loads a grammar.
 * "text TAB base64" gives the verdict, the tokens and the tree, with tabs between them.
 */
public class Judge {
    static final long PATIENCE_MS = 10_000;
    static Grammar grammar;
    static LexerInterpreter lexer;
    static ParserInterpreter parser;
    static int start;
    static boolean hasFailed;
    static long deadline;

    public static void main(String[] arguments) throws Exception {
        Thread deep = new Thread(null, Judge::serve, "judge", 1 << 29);
        deep.start();
        deep.join();
    }

    static void serve() {
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine();) {
            String[] words = lines.nextLine().split("\t", -1);
            try {
                System.out.println(words[0].equals("grammar") ? load(words[1], words[2], words[3]) : judge(words[1]));
            } catch (Exception | StackOverflowError | OutOfMemoryError problem) {
                System.out.println("failed\t" + problem.toString().replaceAll("\\s", " ") + "\t");
            }
        }
    }

    static String load(String path, String rule, String lexerPath) throws Exception {
        List<String> errors = new ArrayList<>();
        ANTLRToolListener listener = new ANTLRToolListener() {
            public void info(String message) {}
            public void warning(ANTLRMessage message) {}
            public void error(ANTLRMessage message) { errors.add(message.getErrorType().name()); }
        };
        LexerGrammar words = lexerPath.isEmpty() ? null : new LexerGrammar(lexerPath, read(lexerPath), listener);
        grammar = new Grammar(path, read(path), words, listener) {
            public void importTokensFromTokensFile() {}
        };
        if (!errors.isEmpty()) return "refused\t" + errors + "\t";
        lexer = (words == null ? grammar : words).createLexerInterpreter(CharStreams.fromString(""));
        parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
        parser.setErrorHandler(new BailErrorStrategy());
        start = grammar.getRule(rule).index;
        lexer.removeErrorListeners();
        parser.removeErrorListeners();
        lexer.addErrorListener(new BaseErrorListener() {
            public void syntaxError(Recognizer<?, ?> r, Object o, int l, int c, String m, RecognitionException e) {
                hasFailed = true;
            }
        });
        return "loaded\t\t";
    }

    static String read(String path) throws IOException {
        return new String(Files.readAllBytes(Path.of(path)), StandardCharsets.UTF_8);
    }

    /** A text that the start rule does not use up is invalid, though ANTLR says nothing of the rest. */
    static String judge(String encoded) {
        hasFailed = false;
        deadline = System.currentTimeMillis() + PATIENCE_MS;
        lexer.setInputStream(CharStreams.fromString(new String(Base64.getDecoder().decode(encoded), StandardCharsets.UTF_8)));
        lexer._modeStack.clear();
        CommonTokenStream stream = new CommonTokenStream(lexer) {
            public void consume() {
                if (System.currentTimeMillis() > deadline) throw new IllegalStateException("too slow");
                super.consume();
            }
            protected int fetch(int count) {
                if (size() > 10 * lexer.getInputStream().size() + 10) throw new IllegalStateException("endless");
                return super.fetch(count);
            }
        };
        stream.fill();
        StringJoiner tokens = new StringJoiner(" "), nodes = new StringJoiner(" ");
        for (Token token : stream.getTokens()) {
            if (token.getChannel() == Token.DEFAULT_CHANNEL && token.getType() != Token.EOF) tokens.add(describe(token));
        }
        if (hasFailed) return "unreadable\t" + tokens + "\t";
        parser.setTokenStream(stream);
        try {
            list(parser.parse(start), 0, nodes);
        } catch (org.antlr.v4.runtime.misc.ParseCancellationException rejection) {
            return "invalid\t" + tokens + "\t";
        }
        return stream.LA(1) == Token.EOF ? "valid\t" + tokens + "\t" + nodes : "invalid\t" + tokens + "\t";
    }

    static String describe(Token token) {
        String name = parser.getVocabulary().getSymbolicName(token.getType());
        return (name == null || name.startsWith("T__") ? "" : name) + "@" + token.getStartIndex() + ".." + (token.getStopIndex() + 1);
    }

    static void list(ParseTree tree, int depth, StringJoiner nodes) {
        if (tree instanceof TerminalNode) {
            Token token = ((TerminalNode) tree).getSymbol();
            if (token.getType() != Token.EOF) nodes.add(depth + ":" + describe(token));
            return;
        }
        nodes.add(depth + ":" + parser.getRuleNames()[((RuleContext) tree).getRuleIndex()]);
        for (int child = 0; child < tree.getChildCount(); child++) list(tree.getChild(child), depth + 1, nodes);
    }
}
