import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The engine side of `run`. Reads lines of "op,flag bits,pattern,text,template", the strings as hex of
 * UTF-8, and writes one JSON answer for each, with offsets in UTF-16 units.
 */
public final class Driver {
    public static void main(String[] args) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII));
        for (String line; (line = in.readLine()) != null; ) {
            String[] f = line.split(",", -1);
            System.out.println(answer(f[0], Integer.parseInt(f[1]), unhex(f[2]), unhex(f[3]), unhex(f[4])));
        }
    }

    static String answer(String op, int flags, String regex, String text, String template) {
        try {
            Pattern pattern = Pattern.compile(regex, flags);
            Matcher m = pattern.matcher(text);
            Object result = switch (op) {
                case "compile" -> true;
                case "is_match" -> m.find();
                case "find" -> m.find() ? groups(m) : null;
                case "full" -> m.matches() ? groups(m) : null;
                case "find_all" -> m.results().map(Driver::groups).toList();
                case "replace" -> quote(m.replaceAll(template));
                case "split" -> Arrays.stream(pattern.split(text)).map(Driver::quote).toList();
                default -> throw new AssertionError(op);
            };
            return "{\"result\":" + result + "}";
        } catch (PatternSyntaxException e) {
            return error(e.getDescription().startsWith("Stack overflow") ? "limit" : "syntax", e.getDescription());
        } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
            // These two exact classes are how replaceAll rejects a template; anything else is the engine failing.
            boolean rejected = op.equals("replace")
                    && (e.getClass() == IllegalArgumentException.class || e.getClass() == IndexOutOfBoundsException.class);
            return rejected ? error("template", e.getMessage()) : error("limit", e.toString());
        }
    }

    static List<List<Integer>> groups(MatchResult m) {
        return IntStream.rangeClosed(0, m.groupCount())
                .mapToObj(g -> m.start(g) < 0 ? null : List.of(m.start(g), m.end(g)))
                .toList();
    }

    static String error(String kind, String message) {
        return "{\"error\":\"" + kind + "\",\"message\":" + quote(String.valueOf(message)) + "}";
    }

    static String quote(String s) {
        return s.chars()
                .mapToObj(c -> "\\u" + HexFormat.of().toHexDigits((char) c))
                .collect(Collectors.joining("", "\"", "\""));
    }

    static String unhex(String hex) {
        return new String(HexFormat.of().parseHex(hex), StandardCharsets.UTF_8);
    }
}
