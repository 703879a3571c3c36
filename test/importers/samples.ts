// One job in each kind of file, with most of what people put there.

export const SCRIPT = `#!/usr/bin/env bash
set -euo pipefail
TEAM=ledger
"$SPARK_HOME"/bin/spark-submit \\
  --master k8s://https://cluster:6443 \\
  --deploy-mode cluster \\
  --name "Ledger café" \\
  --class com.example.Ledger \\
  --driver-memory 2g \\
  --executor-memory 6g \\
  --executor-cores 3 \\
  --packages org.postgresql:postgresql:42.7.4 \\
  --conf spark.kubernetes.namespace=$TEAM \\
  --conf spark.kubernetes.container.image=apache/spark:4.1.2 \\
  --conf spark.kubernetes.authenticate.driver.serviceAccountName=runner \\
  --conf spark.kubernetes.executor.request.cores=2500m \\
  --conf spark.dynamicAllocation.enabled=true \\
  --conf spark.dynamicAllocation.maxExecutors=6 \\
  --conf spark.dynamicAllocation.executorIdleTimeout=2min \\
  --conf spark.kubernetes.driver.label.team=$TEAM \\
  --conf spark.kubernetes.executor.label.team=$TEAM \\
  --conf spark.kubernetes.driver.secretKeyRef.DB_PASSWORD=ledger-db:password \\
  --conf spark.kubernetes.executor.volumes.emptyDir.spark-local-dir-1.mount.path=/scratch \\
  --conf spark.kubernetes.executor.volumes.emptyDir.spark-local-dir-1.options.sizeLimit=20Gi \\
  --conf "spark.executor.extraJavaOptions=-XX:+UseG1GC -Dledger.mode=strict" \\
  --conf spark.hadoop.fs.s3a.endpoint=https://store.example.com \\
  --conf spark.sql.shuffle.partitions=64 \\
  local:///opt/ledger.jar --day 2026-01-31
`;

export const PROPERTIES = `# Défauts
spark.kubernetes.container.image apache/spark:4.1.2
spark.kubernetes.namespace ledger
spark.app.name Ledger café
spark.executor.instances 3
spark.executor.memory 6g
spark.memory.offHeap.enabled true
spark.memory.offHeap.size 512m
spark.eventLog.enabled true
spark.eventLog.dir s3a://ledger/events
spark.kubernetes.executor.secrets.ledger-keys /etc/keys
spark.sql.session.timeZone Europe/Paris
`;

export const APPLICATION = `apiVersion: sparkoperator.k8s.io/v1beta2
kind: ScheduledSparkApplication
metadata:
  name: ledger-close
  namespace: ledger
spec:
  schedule: "15 3 * * *"
  concurrencyPolicy: Forbid
  template:
    type: Python
    mode: cluster
    image: apache/spark:4.1.2
    sparkVersion: 4.1.2
    mainApplicationFile: local:///opt/close.py
    arguments: ["café"]
    sparkConf:
      spark.sql.shuffle.partitions: "64"
    volumes:
      - name: books
        configMap:
          name: books
    driver:
      cores: 1
      memory: 2g
      volumeMounts:
        - name: books
          mountPath: /books
    executor:
      instances: 2
      memory: 6g
      tolerations:
        - key: spot
          operator: Exists
`;

export const TEMPLATE = `apiVersion: v1
kind: Pod
metadata:
  annotations:
    owner: café
spec:
  priorityClassName: batch
  containers:
    - name: spark-kubernetes-executor
`;

/** As a DAG hands it to Airflow's SparkKubernetesOperator. It is not YAML until it has been rendered. */
export const AIRFLOW = `apiVersion: sparkoperator.k8s.io/v1beta2
kind: SparkApplication
metadata:
  name: rollup-{{ ds_nodash }}-{{ task_instance.try_number }}
  namespace: analytics
spec:
  type: Python
  mode: cluster
  image: apache/spark:4.1.2
  mainApplicationFile: local:///opt/jobs/rollup.py
  arguments:
    - --day
    - {{ ds }}
    - "s3a://ledger/{{params["region"]}}/{{ds_nodash}}"
    - '{{ dag_run.conf.get('mode', 'delta') }}'
  sparkConf:
    spark.ledger.day: "{{ ds }}"
    spark.sql.shuffle.partitions: {{ params.shards }}
    spark.eventLog.enabled: "true"
    spark.eventLog.dir: s3a://logs/{{ ds }}
  hadoopConf:
    ledger.day: {{ ds }}
  driver:
    memory: 1g
    env:
      - name: REGION
        value: {{ params.region }}
  executor:
    instances: 2
    env:
      - name: REGION
        value: {{ params.region }}
`;
