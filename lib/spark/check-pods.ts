import { INVALID_POD } from '../checks/rules';
import type { RenderedPod } from '../core/synthesis/inspection';
import type { Container } from '../core/kubernetes/types';
import { PodRole } from '../core/model/types';
import { CONF_DIR, type SparkBuild } from './build-context';
import { K8S, type SparkConf } from './conf/spark-conf';
import { isBelow } from '../core/pod/paths';
import { NAMELESS_USER, VOLUME_HIDES_SPARK } from './rules';
import { mainContainerOf } from './spark-made-pod';

/** Holds a finished pod to what Spark's image expects of it. */
export function checkPod(pod: RenderedPod, conf: SparkConf, build: SparkBuild): void {
  const main = mainContainerOf(pod.template, pod.mainContainer);
  if (!main) return;
  checkUser(pod, main, build);
  checkHidden(pod, main, build);
  const key = `${K8S}.executor.disableConfigMap`;
  const clash = main.volumeMounts?.find(({ mountPath }) => mountPath?.replace(/\/$/, '') === CONF_DIR);
  if (clash && pod.role === PodRole.WORKER && !conf.flag(key)) {
    const cause = `The executor mounts "${clash.name}" at ${CONF_DIR}, where Spark mounts a ConfigMap of its own.`;
    build.report(INVALID_POD, cause, `Leave ${key} at true, or give the files in confFiles.`);
  }
}

/** The entrypoint gives an unknown uid a name, without which Hadoop's login fails. */
function checkUser({ title, template }: RenderedPod, main: Container, { distribution, report }: SparkBuild): void {
  const uid = main.securityContext?.runAsUser ?? template.spec.securityContext?.runAsUser;
  if (uid === undefined || uid === 0 || uid === distribution.uid || !main.command) return;
  const named =
    [...main.command, ...(main.args ?? [])].some((word) => String(word).includes(distribution.entrypoint)) ||
    main.volumeMounts?.some(({ mountPath }) => mountPath === '/etc/passwd') ||
    main.env?.some(({ name }) => name === 'NSS_WRAPPER_PASSWD');
  if (named) return;
  report(
    NAMELESS_USER,
    `The ${title} runs as ${uid}, not as the image's ${distribution.uid}, and its command skips ${distribution.entrypoint}. Hadoop's login fails for a user without a name.`,
    `End the command by running ${distribution.entrypoint}, or describe the image's own uid and entrypoint in a Distribution.`,
  );
}

function checkHidden({ title, template }: RenderedPod, main: Container, { distribution, report }: SparkBuild): void {
  const { volumes = [], initContainers = [] } = template.spec;
  const jars = `${distribution.home}/jars`;
  for (const { name, mountPath } of main.volumeMounts ?? []) {
    if (!mountPath || !isBelow(jars, mountPath)) continue;
    const { emptyDir, configMap, secret, ephemeral } = volumes.find((volume) => volume.name === name) ?? {};
    // A claim may hold a whole Spark, and an init container may copy one in.
    const filled = initContainers.some(({ volumeMounts }) => volumeMounts?.some((mount) => mount.name === name));
    if (filled || !(emptyDir ?? configMap ?? secret ?? ephemeral)) continue;
    report(
      VOLUME_HIDES_SPARK,
      `The ${title} mounts "${name}" at ${mountPath}, which hides Spark's own ${jars}.`,
      'Mount it elsewhere and name its jars in dependencies.jars, or mount single files with subPath.',
    );
  }
}
