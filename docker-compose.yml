# `make .env` generates the secrets. docs/operations.md says how to start this, and what of it has been run.
name: hullgauge

x-airflow: &airflow
  build: .
  restart: unless-stopped
  volumes:
    - hullgauge:/srv/hullgauge
    - airflow:/srv/airflow
  environment:
    HULLGAUGE_HOME: /srv/hullgauge
    HULLGAUGE_DATABASE_URL: postgresql://hullgauge:${HULLGAUGE_DB_PASSWORD:?run make .env}@postgres:5432/hullgauge
    HULLGAUGE_NOTIFY_URL: "${HULLGAUGE_NOTIFY_URL:-}"
    AIRFLOW_HOME: /srv/airflow
    AIRFLOW__CORE__DAGS_FOLDER: /opt/hullgauge/dags
    AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: "false"
    AIRFLOW__CORE__LOAD_EXAMPLES: "false"
    AIRFLOW__CORE__EXECUTOR: ${AIRFLOW_EXECUTOR:-LocalExecutor}
    AIRFLOW__CORE__PARALLELISM: "${AIRFLOW_PARALLELISM:-4}"
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    AIRFLOW__CORE__FERNET_KEY: ${AIRFLOW_FERNET_KEY:?run make .env}
    AIRFLOW__API__SECRET_KEY: ${AIRFLOW_API_SECRET:?run make .env}
    AIRFLOW__API_AUTH__JWT_SECRET: ${AIRFLOW_JWT_SECRET:?run make .env}
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg://airflow:${AIRFLOW_DB_PASSWORD:?run make .env}@postgres:5432/airflow
    AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD:?run make .env}@redis:6379/0
    AIRFLOW__CELERY__RESULT_BACKEND: db+postgresql+psycopg://airflow:${AIRFLOW_DB_PASSWORD:?run make .env}@postgres:5432/airflow
    AIRFLOW__CELERY__WORKER_CONCURRENCY: "1"
  depends_on:
    migrate:
      condition: service_completed_successfully

x-slow-check: &slow-check
  interval: 60s
  timeout: 45s
  retries: 3
  start_period: 90s

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run make .env}
      AIRFLOW_DB_PASSWORD: ${AIRFLOW_DB_PASSWORD:?run make .env}
      HULLGAUGE_DB_PASSWORD: ${HULLGAUGE_DB_PASSWORD:?run make .env}
      ANALYST_DB_PASSWORD: ${ANALYST_DB_PASSWORD:?run make .env}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./docker/databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    ports:
      - 127.0.0.1:5432:5432
    healthcheck:
      # Over TCP, which the image opens only once databases.sql has run.
      test: pg_isready -h 127.0.0.1 -p 5432
      interval: 5s
      retries: 20

  migrate:
    <<: *airflow
    restart: "no"
    command: [sh, -c, airflow db migrate && hullgauge status && mkdir -p "$$HULLGAUGE_HOME/inbox"]
    depends_on:
      postgres:
        condition: service_healthy

  api-server:
    <<: *airflow
    command: [airflow, api-server, --host, 0.0.0.0, --port, "8080"]
    ports:
      - 127.0.0.1:8080:8080
    healthcheck:
      <<: *slow-check
      test: python -c "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/api/v2/version')"

  scheduler:
    <<: *airflow
    command: [airflow, scheduler, --skip-serve-logs]
    healthcheck:
      <<: *slow-check
      test: airflow jobs check --job-type SchedulerJob --local

  dag-processor:
    <<: *airflow
    command: [airflow, dag-processor]
    healthcheck:
      <<: *slow-check
      test: airflow jobs check --job-type DagProcessorJob --local

  redis:
    image: redis:7
    profiles: [celery]
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run make .env}
    command: [sh, -c, exec redis-server --bind 0.0.0.0 --port 6379 --save "" --requirepass "$$REDISCLI_AUTH"]
    healthcheck:
      test: redis-cli -p 6379 ping | grep -q PONG
      interval: 5s
      retries: 20

  worker:
    <<: *airflow
    profiles: [celery]
    command: [sh, -c, exec airflow celery worker --skip-serve-logs --celery-hostname "celery@$$HOSTNAME" --pid "$$(mktemp -u)"]
    deploy:
      replicas: 2
    healthcheck:
      <<: *slow-check
      test: celery --app airflow.providers.celery.executors.celery_executor.app inspect ping --timeout 20 -d "celery@$$HOSTNAME"
    depends_on:
      migrate:
        condition: service_completed_successfully
      redis:
        condition: service_healthy

volumes:
  postgres:
  hullgauge:
  airflow:
