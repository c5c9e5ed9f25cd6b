import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.util.*;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.security.auth.callback.Callback;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.oauthbearer.*;

/** Stands in for IAM: it accepts a connect request that the secret "made-up" has signed for eu-west-1. */
public class IamValidator implements AuthenticateCallbackHandler {
    record Token(String value, Set<String> scope, long lifetimeMs, String principalName, Long startTimeMs)
        implements OAuthBearerToken {}

    public void configure(Map<String, ?> configs, String mechanism, List<AppConfigurationEntry> entries) {}

    public void close() {}

    public void handle(Callback[] callbacks) {
        for (Callback callback : callbacks) {
            if (!(callback instanceof OAuthBearerValidatorCallback check)) continue;
            if (isSigned(check.tokenValue()))
                check.token(new Token(check.tokenValue(), Set.of(), System.currentTimeMillis() + 900_000, "iam", null));
            else check.error("invalid_token", null, null);
        }
    }

    static boolean isSigned(String token) {
        try {
            URI url = URI.create(new String(Base64.getUrlDecoder().decode(token), UTF_8));
            Map<String, String> query = new TreeMap<>();
            for (String pair : url.getRawQuery().split("&")) query.put(pair.split("=")[0], pair.split("=")[1]);
            String signature = query.remove("X-Amz-Signature");
            query.remove("User-Agent");
            String time = query.get("X-Amz-Date");
            String scope = time.substring(0, 8) + "/eu-west-1/kafka-cluster/aws4_request";
            String request = String.join("\n", "GET", "/",
                query.entrySet().stream().map(Object::toString).collect(Collectors.joining("&")),
                "host:" + url.getHost(), "", "host", sha256(""));
            byte[] key = "AWS4made-up".getBytes(UTF_8);
            for (String part : scope.split("/")) key = hmac(key, part);
            byte[] expected = hmac(key, String.join("\n", "AWS4-HMAC-SHA256", time, scope, sha256(request)));
            return HexFormat.of().formatHex(expected).equals(signature)
                && URLDecoder.decode(query.get("Action"), UTF_8).equals("kafka-cluster:Connect");
        } catch (Exception unreadable) {
            return false;
        }
    }

    static String sha256(String text) throws Exception {
        return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    }

    static byte[] hmac(byte[] key, String text) throws Exception {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(text.getBytes(UTF_8));
    }
}
