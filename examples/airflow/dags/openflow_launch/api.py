"""The calls that the operator makes. A JobLauncher's Role allows each of them."""

import json
import time

from kubernetes.client.exceptions import ApiException
from urllib3.exceptions import HTTPError

from openflow_launch.contract import Refused

ATTEMPTS = 8
REQUEST_SECONDS = 30
QUIET_LOG_SECONDS = 300


class Api:
    """One namespace. Objects stay plain dicts, since the client's classes drop the fields of a newer Kubernetes."""

    def __init__(self, hook, namespace, log):
        self.batch, self.core = hook.batch_v1_client, hook.core_v1_client
        self.namespace, self.log = namespace, log

    def cron_job(self, name):
        return self._call(self.batch.read_namespaced_cron_job, name=name, nothing_on=[404])

    def job(self, name):
        return self._call(self.batch.read_namespaced_job, name=name, nothing_on=[404])

    def jobs(self, selector):
        return self._call(self.batch.list_namespaced_job, label_selector=selector)["items"]

    def pods(self, selector):
        """Oldest first."""
        pods = self._call(self.core.list_namespaced_pod, label_selector=selector)["items"]
        return sorted(pods, key=lambda pod: pod["metadata"]["creationTimestamp"])

    def warnings(self, subject):
        selector = f"type=Warning,involvedObject.uid={subject['metadata']['uid']}"
        return self._call(self.core.list_namespaced_event, field_selector=selector)["items"]

    def create(self, job):
        """Returns None if the name is taken."""
        return self._call(self.batch.create_namespaced_job, body=job, nothing_on=[409])

    def delete(self, job):
        """Deletes this very Job, and never one that has taken its name since. It stays until its pods are gone."""
        options = {"propagationPolicy": "Foreground", "preconditions": {"uid": job["metadata"]["uid"]}}
        self._call(self.batch.delete_namespaced_job, name=job["metadata"]["name"], body=options, nothing_on=[404, 409])

    def log_lines(self, pod, container):
        """Yields (time, text) from the start of the log until the container ends or the connection breaks."""
        response = self.core.read_namespaced_pod_log(
            name=pod,
            namespace=self.namespace,
            container=container,
            follow=True,
            timestamps=True,
            _preload_content=False,
            _request_timeout=(30, QUIET_LOG_SECONDS),
        )
        try:
            for line in response:
                stamp, _, text = line.decode(errors="replace").rstrip("\n").partition(" ")
                yield stamp, text
        finally:
            response.close()

    def _call(self, method, nothing_on=(), **arguments):
        """Waits out an API server that is away for a few minutes. Every call here is safe to repeat."""
        for attempt in range(1, ATTEMPTS + 1):
            try:
                options = {"_preload_content": False, "_request_timeout": REQUEST_SECONDS}
                return json.loads(method(namespace=self.namespace, **options, **arguments).data)
            except (ApiException, HTTPError) as error:
                status = getattr(error, "status", None) or 500
                if status in nothing_on:
                    return None
                if status == 403 and " cannot " in message_of(error):
                    fix = "Name the job and Airflow's ServiceAccount in a JobLauncher, and deploy it."
                    raise Refused(f"{message_of(error)}. {fix}") from None
                if attempt == ATTEMPTS or (status < 500 and status != 429):
                    raise
                self.log.warning("The API server did not answer, so the call is repeated: %s", message_of(error))
                time.sleep(2 ** (attempt - 1))


def message_of(error):
    try:
        return json.loads(error.body)["message"]
    except (AttributeError, KeyError, TypeError, ValueError):
        return str(error)
