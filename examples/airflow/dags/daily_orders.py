"""Runs the three templates of main.ts for each day, one after the other."""

from datetime import datetime, timedelta

from airflow.sdk import DAG

from openflow_launch.operator import LaunchJobOperator

with DAG(
    "daily_orders",
    schedule="@daily",
    start_date=datetime(2026, 1, 1),
    catchup=False,
    params={"top": 3},
    default_args={"namespace": "orders", "retries": 1, "retry_delay": timedelta(minutes=1)},
):
    day = {"day": "{{ ds }}"}
    extract = LaunchJobOperator(task_id="extract", template="extract", parameters=day)
    totals = LaunchJobOperator(task_id="totals", template="totals", parameters=day)
    report = LaunchJobOperator(task_id="report", template="report", parameters={**day, "top": "{{ params.top }}"})

    extract >> totals >> report
