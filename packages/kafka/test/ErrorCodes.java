import org.apache.kafka.common.errors.ApplicationRecoverableException;
import org.apache.kafka.common.errors.RefreshRetriableException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.protocol.Errors;

/** Prints each error code with its name and the family of the Java client's exception. */
public class ErrorCodes {
  public static void main(String[] args) {
    for (Errors error : Errors.values()) {
      Exception thrown = error.exception();
      String family = thrown instanceof RefreshRetriableException ? "refresh"
          : thrown instanceof RetriableException ? "retry"
          : thrown instanceof ApplicationRecoverableException ? "reset" : "fail";
      if (thrown != null) System.out.println(error.code() + " " + error.name() + " " + family);
    }
  }
}
