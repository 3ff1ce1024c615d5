import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.xerces.impl.xpath.regex.RegularExpression;

/** Times java.util.regex, or Xerces for XML Schema. See `run`. */
public final class Bench {
    public static void main(String[] args) throws Exception {
        String model = args[1], pattern = Files.readString(Path.of(args[3]));
        String haystack = Files.readString(Path.of(args[4]));
        String[] texts = model.startsWith("grep") ? haystack.lines().toArray(String[]::new) : new String[] {haystack};
        ToLongFunction<String> counter, checker;
        if (args[0].equals("java")) {
            String flags = args[2].substring(1);
            Matcher matcher = Pattern.compile(flags.isEmpty() ? pattern : "(?" + flags + ")" + pattern).matcher("");
            counter = text -> count(matcher.reset(text), model, false);
            checker = text -> count(matcher.reset(text), model, true);
        } else {
            var re = new RegularExpression(pattern, "X");
            counter = checker = text -> re.matches(text) ? 1 : 0;
        }
        long total = 0, best = Long.MAX_VALUE, sink = 0;
        for (String text : texts) total += checker.applyAsLong(text);
        // The JIT compiler needs longer to settle than the other engines do.
        for (long began = System.nanoTime(); System.nanoTime() - began < 1_000_000_000L; ) {
            long start = System.nanoTime();
            for (String text : texts) sink += counter.applyAsLong(text);
            best = Math.min(best, System.nanoTime() - start);
        }
        if (sink >= 0) System.out.println(total + " " + best / 1e9);
    }

    /** Spans are turned into UTF-8 bytes only to check the count, and not while it is timed. */
    static long count(Matcher matcher, String model, boolean inBytes) {
        if (model.equals("grep")) return matcher.find() ? 1 : 0;
        boolean spans = model.endsWith("spans");
        int groups = model.endsWith("captures") ? matcher.groupCount() : 0;
        long total = 0;
        while (matcher.find()) {
            if (spans && inBytes) total += matcher.group().getBytes(StandardCharsets.UTF_8).length;
            else if (spans) total += matcher.end() - matcher.start();
            else for (int group = 0; group <= groups; group++) total += matcher.start(group) >= 0 ? 1 : 0;
        }
        return total;
    }
}
