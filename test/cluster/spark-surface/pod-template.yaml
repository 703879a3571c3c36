apiVersion: v1
kind: Pod
metadata:
  labels: { tier: template, owner: ledger }
  annotations: { prometheus.io/scrape: true }
spec:
  priorityClassName: system-cluster-critical
  securityContext: { runAsUser: 185, supplementalGroups: [5] }
  hostAliases: [{ ip: 10.244.0.9, hostnames: [metastore] }]
  tolerations: [{ key: spot, operator: Exists, effect: NoSchedule }]
  affinity:
    nodeAffinity:
      requiredDuringSchedulingIgnoredDuringExecution:
        nodeSelectorTerms: [{ matchExpressions: [{ key: zone, operator: In, values: [a, b] }] }]
  volumes: [{ name: logs, emptyDir: {} }]
  initContainers:
    - { name: prepare, image: example.test/prepare:1, command: [mkdir, /logs/app] }
  containers:
    - name: shipper
      image: example.test/shipper:1
      volumeMounts: [{ name: logs, mountPath: /logs }]
      resources: { requests: { cpu: 50m } }
    - name: engine
      image: will-be-overwritten
      env: [{ name: FROM_TEMPLATE, value: 'yes' }]
      volumeMounts: [{ name: logs, mountPath: /logs }]
      resources: { requests: { ephemeral-storage: 1Gi } }
