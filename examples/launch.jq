# Turns a CronJob of cdk8s-openflow into the Job of one run. Give the parameters as --argjson given '{"day": "..."}'.
"parameters.openflow/" as $prefix
| .metadata as {$name, $namespace}
| .spec.jobTemplate
| .spec.template.metadata.annotations += ($given | with_entries(.key |= $prefix + . | .value |= tostring))
| (
    [.spec.template.metadata.annotations | to_entries | sort_by(.key)[] | select(.key | startswith($prefix))]
    | map("\(.key | ltrimstr($prefix))=\(.value | @base64)\n") + ["openflow"]
    | reduce (add | explode[]) as $code (0; (. * 131 + $code) % 35184372088777)
    | [limit(9; recurse(. / 36 | floor)) % 36 | if . < 10 then . + 48 else . + 87 end]
    | reverse
    | implode
  ) as $hash
| .metadata += {name: "\($name)-r\($hash)", $namespace}
| .metadata.labels["openflow/launched"] = "true"
| .spec.ttlSecondsAfterFinished //= 604800
| {apiVersion: "batch/v1", kind: "Job"} + .
