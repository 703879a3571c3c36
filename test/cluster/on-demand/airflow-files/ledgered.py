"""A driver that notes its start and its end in /data/DAY.ledger. In between it waits for /data/DAY.open, or fails."""

import os
import socket
import sys
import time

day, outcome = sys.argv[1:]
pod = socket.gethostname()


def note(what):
    with open(f"/data/{day}.ledger", "a") as ledger:
        ledger.write(f"{what}\n")
    print(f"{what} of {day} in {pod}", flush=True)


note("start")
while outcome == "wait" and not os.path.exists(f"/data/{day}.open"):
    time.sleep(0.2)
note("end")
sys.exit(7 if outcome == "fail" else 0)
