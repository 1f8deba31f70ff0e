"""Running Airflow on one machine, and clearing what it leaves. Airflow is only ever run as a subprocess."""
