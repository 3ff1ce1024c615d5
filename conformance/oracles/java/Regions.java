import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * Prints what the JDK says of random patterns within regions, and of hitEnd.
 * crates/polyrex/tests/api/regions.tsv is the output of `java Regions.java 1500`.
 */
public class Regions {
    static final Random RANDOM = new Random(1);

    static String pick(String... choices) {
        return choices[RANDOM.nextInt(choices.length)];
    }

    static String sequence(int depth, boolean isBehind) {
        StringBuilder out = new StringBuilder();
        for (int count = 1 + RANDOM.nextInt(3); count > 0; count--) {
            out.append(item(depth, isBehind));
        }
        return out.toString();
    }

    static String item(int depth, boolean isBehind) {
        int kind = RANDOM.nextInt(depth == 0 ? 6 : 10);
        // The JDK miscounts the length of a lookbehind that has no bound.
        String quantifier = isBehind ? pick("", "", "?", "{1,2}") : pick("", "", "", "*", "+", "?", "*?", "++", "{2}");
        if (kind < 4) {
            return pick("a", "a", "b", ".", "\\w", "\\s", "[ab]") + quantifier;
        } else if (kind < 6) {
            return pick("^", "$", "(?m:^)", "(?m:$)", "\\b", "\\B", "\\A", "\\z", "\\1");
        } else if (kind < 8) {
            String open = pick("(?=", "(?!", "(?<=", "(?<!");
            return open + sequence(depth - 1, isBehind || open.length() == 4) + ")";
        }
        String branch = RANDOM.nextBoolean() ? "|" + sequence(depth - 1, isBehind) : "";
        return pick("(", "(?:", isBehind ? "(" : "(?>") + sequence(depth - 1, isBehind) + branch + ")";
    }

    static String span(Matcher matcher, boolean found) {
        return found ? matcher.start() + ".." + matcher.end() : "-";
    }

    public static void main(String[] arguments) {
        System.out.println("# pattern, text, start, end, anchoring, transparent; then the JDK's answers: every find,");
        System.out.println("# lookingAt, matches, and without a region matches and hitEnd. See conformance/oracles/java/Regions.java.");
        for (int left = Integer.parseInt(arguments[0]); left > 0;) {
            String source = sequence(2, false);
            Pattern pattern;
            try {
                pattern = Pattern.compile(source);
            } catch (PatternSyntaxException error) {
                continue;
            }
            StringBuilder text = new StringBuilder();
            for (int count = RANDOM.nextInt(7); count > 0; count--) {
                text.append(pick("a", "a", "b", " ", "\n"));
            }
            int start = RANDOM.nextInt(text.length() / 2 + 1);
            int end = start + RANDOM.nextInt(text.length() - start + 1);
            boolean anchoring = RANDOM.nextBoolean();
            boolean transparent = RANDOM.nextBoolean();
            Matcher matcher = pattern.matcher(text).useAnchoringBounds(anchoring).useTransparentBounds(transparent);
            List<String> all = new ArrayList<>();
            for (matcher.region(start, end); matcher.find();) {
                all.add(span(matcher, true));
            }
            if (all.isEmpty() && RANDOM.nextInt(4) > 0) {
                continue;
            }
            String lookingAt = span(matcher, matcher.region(start, end).lookingAt());
            // \A in a lookbehind can make the JDK report a start before the region.
            if (!lookingAt.equals("-") && !lookingAt.startsWith(start + "..")) {
                continue;
            }
            String matches = span(matcher, matcher.region(start, end).matches());
            Matcher whole = pattern.matcher(text);
            System.out.println(String.join("\t", source, text.toString().replace("\n", "N").replace(" ", "_"), "" + start, "" + end,
                "" + anchoring, "" + transparent, String.join(" ", all), lookingAt, matches, "" + whole.matches(), "" + whole.hitEnd()));
            left--;
        }
    }
}
