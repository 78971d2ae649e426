import java.nio.file.*;
import java.util.*;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;

/** Arguments: a grammar, its start rule, and its lexer if that is apart. Prints ANTLR's tree for each input line. */
public class Interpret {
    public static void main(String[] arguments) throws Exception {
        String source = Files.readString(Path.of(arguments[0]));
        LexerGrammar words = arguments.length > 2 ? new LexerGrammar(Files.readString(Path.of(arguments[2]))) : null;
        Grammar grammar = words == null ? new Grammar(source) : new Grammar(source.replaceAll("options *\\{.*?}", ""), words);
        LexerInterpreter lexer = (words == null ? grammar : words).createLexerInterpreter(CharStreams.fromString(""));
        ParserInterpreter parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
        boolean[] failed = {false};
        BaseErrorListener listener = new BaseErrorListener() {
            public void syntaxError(Recognizer<?, ?> r, Object o, int l, int c, String m, RecognitionException e) {
                failed[0] = true;
            }
        };
        for (Recognizer<?, ?> each : List.of(lexer, parser)) {
            each.removeErrorListeners();
            each.addErrorListener(listener);
        }
        for (Scanner lines = new Scanner(System.in); lines.hasNextLine();) {
            failed[0] = false;
            lexer.setInputStream(CharStreams.fromString(lines.nextLine()));
            parser.setTokenStream(new CommonTokenStream(lexer));
            List<String> nodes = new ArrayList<>();
            list(parser.parse(grammar.getRule(arguments[1]).index), 0, parser, nodes);
            System.out.println(failed[0] ? "error" : String.join(" ", nodes));
        }
    }

    static void list(ParseTree tree, int depth, Parser parser, List<String> nodes) {
        if (tree instanceof TerminalNode) {
            Token token = ((TerminalNode) tree).getSymbol();
            String name = parser.getVocabulary().getSymbolicName(token.getType());
            if (name == null || name.startsWith("T__")) name = parser.getVocabulary().getDisplayName(token.getType());
            if (token.getType() != Token.EOF) {
                nodes.add(depth + ":" + name + "@" + token.getStartIndex() + ".." + (token.getStopIndex() + 1));
            }
            return;
        }
        nodes.add(depth + ":" + parser.getRuleNames()[((RuleContext) tree).getRuleIndex()]);
        for (int child = 0; child < tree.getChildCount(); child++) list(tree.getChild(child), depth + 1, parser, nodes);
    }
}
