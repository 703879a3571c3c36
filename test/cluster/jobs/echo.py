"""Writes what the driver and an executor were given to /data/seen.json."""

import json
import os
import sys

from pyspark import SparkContext, SparkFiles

import helper


def on_executor(_):
    with open(SparkFiles.get("note.txt"), encoding="utf-8") as note:
        return {"env": dict(os.environ), "helper": helper.GREETING, "note": note.read(), **of_jvm()}


def of_jvm():
    def read(pid, name):
        with open(f"/proc/{pid}/{name}", "rb") as file:
            return file.read().decode().split("\0")

    for pid in filter(str.isdigit, os.listdir("/proc")):
        command = read(pid, "cmdline")
        if command[0].endswith("/java"):
            return {"command": command, "jvmEnv": dict(entry.split("=", 1) for entry in read(pid, "environ") if entry)}


context = SparkContext()
seen = {
    "appId": context.applicationId,
    "args": sys.argv[1:],
    "conf": dict(context.getConf().getAll()),
    "hadoopSecret": context._jsc.hadoopConfiguration().get("fs.test.secret.key"),
    "driver": {"env": dict(os.environ), **of_jvm()},
    "executor": context.parallelize([0], 1).map(on_executor).first(),
}
with open("/data/seen.json", "w") as file:
    json.dump(seen, file)
