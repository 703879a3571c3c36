"""One task that launches whatever the DAG run's conf names, with one quick retry."""

from datetime import timedelta

from airflow.sdk import DAG

from openflow_launch.operator import LaunchJobOperator

with DAG("probe", render_template_as_native_obj=True):
    LaunchJobOperator(
        task_id="launch",
        namespace="{{ dag_run.conf['namespace'] }}",
        template="{{ dag_run.conf['template'] }}",
        parameters="{{ dag_run.conf['parameters'] }}",
        retries=1,
        retry_delay=timedelta(seconds=1),
        poll_seconds=0.5,
    )
