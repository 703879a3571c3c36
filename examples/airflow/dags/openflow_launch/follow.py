"""Follows a Job to its end, and copies the log of each of its drivers."""

import time

import pendulum
from airflow.sdk.exceptions import AirflowException
from kubernetes.client.exceptions import ApiException
from urllib3.exceptions import HTTPError, ReadTimeoutError

from openflow_launch import contract
from openflow_launch.api import message_of


class Follower:
    def __init__(self, api, job, log, say):
        self.api, self.log, self.say = api, log, say
        self.name, self.uid = job["metadata"]["name"], job["metadata"]["uid"]
        self.container = job["spec"]["template"]["spec"]["containers"][0]["name"]
        self.last_stamps = {}
        self.copied = set()

    def wait(self, poll_seconds):
        """Returns if the Job completes, and raises with the reason if it does not."""
        while True:
            # The Job comes first: once it has ended, the pods that are read after it have their whole logs.
            job = self.api.job(self.name)
            if not job or job["metadata"]["uid"] != self.uid:
                raise AirflowException(f"The run {self.name} was deleted before this task saw it end.")
            drivers = self.api.pods(f"batch.kubernetes.io/controller-uid={self.uid}")
            for driver in drivers:
                self._copy_log(driver)
            if end := contract.end_of(job):
                return self._conclude(end, drivers)
            self._explain_delay(job, drivers)
            time.sleep(poll_seconds)

    def _state_of(self, driver):
        statuses = driver["status"].get("containerStatuses", [])
        return next((each["state"] for each in statuses if each["name"] == self.container), {})

    def _copy_log(self, driver):
        name, state = driver["metadata"]["name"], self._state_of(driver)
        if name in self.copied or not state.keys() & {"running", "terminated"}:
            return
        self.say(f"The log of the driver {name}:")
        # Each connection starts from the top, so it first skips what an earlier one has copied.
        skip_until = name in self.last_stamps and pendulum.parse(self.last_stamps[name])
        try:
            for stamp, text in self.api.log_lines(name, self.container):
                # The kubelet's own complaints come without a time.
                if not stamp[:4].isdigit():
                    self.say(f"{stamp} {text}")
                elif not skip_until or pendulum.parse(stamp) > skip_until:
                    skip_until, self.last_stamps[name] = None, stamp
                    self.log.info("%s", text)
            if "terminated" in state:
                self.copied.add(name)
        except (ApiException, HTTPError) as error:
            # A log that cannot be read says nothing about the run.
            if not isinstance(error, ReadTimeoutError):
                self.say(f"The log of {name} cannot be read at present: {message_of(error)}")

    def _explain_delay(self, job, drivers):
        phases = [driver["status"]["phase"] for driver in drivers]
        if "Running" in phases:
            return
        if job["spec"].get("suspend"):
            self.say(f"The run {self.name} is suspended, for example by a queue.")
        for subject in [job, *(driver for driver, phase in zip(drivers, phases) if phase == "Pending")]:
            for event in self.api.warnings(subject):
                self.say(f"{subject['metadata']['name']}: {event.get('reason')}: {event.get('message')}")

    def _conclude(self, end, drivers):
        if end["type"] == "Complete":
            return self.say(f"The run {self.name} has completed.")
        reason = f"The run {self.name} failed: {end.get('message')} ({end.get('reason')})."
        if not drivers:
            raise AirflowException(reason)
        status, ended = drivers[-1]["status"], self._state_of(drivers[-1]).get("terminated", {})
        code = "exitCode" in ended and f"exit code {ended['exitCode']}"
        details = [code, ended.get("reason"), ended.get("message"), status.get("reason"), status.get("message")]
        reason += f" Its last driver, {drivers[-1]['metadata']['name']}: {', '.join(filter(None, details)).strip()}"
        is_final = end.get("reason") == "PodFailurePolicy" and ended.get("exitCode") == contract.BAD_PARAMETER_EXIT
        raise (contract.Refused if is_final else AirflowException)(reason)
