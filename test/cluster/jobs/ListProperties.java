import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import org.apache.spark.internal.config.ConfigEntry;
import org.apache.spark.internal.config.ConfigEntry$;

/** Prints each property that the Spark on the class path defines: key, default and first release, between tabs. */
public final class ListProperties {
  public static void main(String[] args) throws Exception {
    for (String holder : new String[] {"package", "UI", "Python", "Network", "History", "Status", "Kryo", "R"}) {
      Class.forName("org.apache.spark.internal.config." + holder + "$");
    }
    Object kubernetes = Class.forName("org.apache.spark.deploy.k8s.Config$").getField("MODULE$").get(null);
    for (Object value : ConfigEntry$.MODULE$.knownConfigs().values()) {
      ConfigEntry<?> entry = (ConfigEntry<?>) value;
      System.out.println(entry.key() + "\t" + entry.defaultValueString() + "\t" + entry.version());
    }
    // Families of properties, such as labels, are not entries but prefixes.
    for (Method method : kubernetes.getClass().getDeclaredMethods()) {
      boolean isConstant = method.getParameterCount() == 0 && Modifier.isPublic(method.getModifiers());
      if (isConstant && method.getName().endsWith("_PREFIX") && method.getReturnType() == String.class) {
        System.out.println(method.invoke(kubernetes) + "\t<prefix>\t");
      }
    }
  }
}
