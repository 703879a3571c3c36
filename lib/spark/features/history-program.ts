import { CARRIED_DIR } from '../../core/props/main';
import type { Application } from '../build-context';
import { BUILT_IN } from './dependencies';

const SERVER = 'org.apache.spark.deploy.history.HistoryServer';
const STARTER = 'StartHistoryServer';

// Janino, which is among Spark's jars, compiles this. So the image needs no JDK, and the source has no newer syntax.
const SOURCE = `import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;

/** An object store has no empty directories, and neither the server nor a driver starts without these. */
public class ${STARTER} {
  public static void main(String[] keys) throws Exception {
    SparkConf conf = new SparkConf();
    for (String key : keys) {
      String directory = conf.get(key, "");
      if (!directory.matches("(s3a?|gs|abfss?)://.*")) continue;
      Path path = new Path(directory);
      path.getFileSystem(SparkHadoopUtil.get().newConfiguration(conf)).mkdirs(path);
    }
    ${SERVER}.main(new String[0]);
  }
}
`;

export function historyServerProgram(createsDirectories: boolean): Application {
  if (!createsDirectories) return { uri: BUILT_IN, className: SERVER, args: [] };
  const script = { name: `${STARTER}.java`, content: SOURCE };
  const keys = ['spark.history.fs.logDirectory', 'spark.driver.log.dfsDir'];
  return {
    uri: BUILT_IN,
    className: 'org.codehaus.janino.SimpleCompiler',
    script,
    args: [`${CARRIED_DIR}/${script.name}`, STARTER, ...keys],
  };
}
