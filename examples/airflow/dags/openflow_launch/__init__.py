"""Launches the job templates of cdk8s-openflow from Airflow. Copy this folder into your DAGs folder."""
