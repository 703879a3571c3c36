#!/bin/bash
# Keeps the contract of the official Spark image's entrypoint, including its quirks, so that what passes here also
# runs there: `driver ARGS` and `executor` start Spark under tini, and any other command runs as it is.
set -eo pipefail

role=${1-}
if [[ $role != driver && $role != executor ]]; then
  exec "$@"
fi
shift

# Hadoop's login fails for a uid that has no name. These temporary files are all that this script writes.
name_unknown_user() {
  getent passwd "$UID" >/dev/null && return
  local gid
  gid=$(id -g)
  NSS_WRAPPER_PASSWD=$(mktemp)
  NSS_WRAPPER_GROUP=$(mktemp)
  echo "spark:x:$UID:$gid:anonymous uid:$SPARK_HOME:/bin/false" >"$NSS_WRAPPER_PASSWD"
  echo "spark:x:$gid:" >"$NSS_WRAPPER_GROUP"
  export NSS_WRAPPER_PASSWD NSS_WRAPPER_GROUP LD_PRELOAD=libnss_wrapper.so
}

launch() {
  local drop_root=()
  ((UID == 0)) && drop_root=(setpriv --reuid=spark --regid=spark --init-groups)
  exec "${drop_root[@]}" /usr/bin/tini -s -- "$@"
}

run_driver() {
  launch "$SPARK_HOME/bin/spark-submit" \
    --conf "spark.driver.bindAddress=$SPARK_DRIVER_BIND_ADDRESS" \
    --conf "spark.executorEnv.SPARK_DRIVER_POD_IP=$SPARK_DRIVER_BIND_ADDRESS" \
    --deploy-mode client "$@"
}

run_executor() {
  # Bash lists the names in text order, so option 10 comes before option 2, as in the official image.
  local name java_options=()
  for name in "${!SPARK_JAVA_OPT_@}"; do
    java_options+=("${!name}")
  done

  local entry classpath=
  for entry in "${SPARK_CONF_DIR:-$SPARK_HOME/conf}" "$HADOOP_CONF_DIR" "$SPARK_CLASSPATH" "$SPARK_HOME/jars/*" \
    "$SPARK_EXTRA_CLASSPATH" "$PWD" "$SPARK_DIST_CLASSPATH"; do
    classpath+=${entry:+${classpath:+:}$entry}
  done

  launch "$JAVA_HOME/bin/java" "${java_options[@]}" \
    "-Xms$SPARK_EXECUTOR_MEMORY" "-Xmx$SPARK_EXECUTOR_MEMORY" -cp "$classpath" \
    org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBackend \
    --driver-url "$SPARK_DRIVER_URL" \
    --app-id "$SPARK_APPLICATION_ID" \
    --resourceProfileId "$SPARK_RESOURCE_PROFILE_ID" \
    --executor-id "$SPARK_EXECUTOR_ID" \
    --cores "$SPARK_EXECUTOR_CORES" \
    --hostname "$SPARK_EXECUTOR_POD_IP" \
    --podName "$SPARK_EXECUTOR_POD_NAME"
}

name_unknown_user
"run_$role" "$@"
