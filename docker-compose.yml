# `make .env` generates the secrets. docs/airflow.md says how to start this, and what of it has been run.
name: hullgauge

x-logging: &logging
  driver: json-file
  options:
    max-size: 1m
    max-file: "2"

x-airflow: &airflow
  build: .
  restart: unless-stopped
  logging: *logging
  volumes:
    - hullgauge:/srv/hullgauge
    - airflow:/srv/airflow
  env_file:
    - path: pipeline/hullgauge/service/defaults.env
    # Yours: connections, the routes' variables and Airflow's settings. Not .env, which has the superuser's password.
    - path: airflow.env
      required: false
  environment:
    HULLGAUGE_HOME: /srv/hullgauge
    HULLGAUGE_DATABASE_URL: postgresql://hullgauge:${HULLGAUGE_DB_PASSWORD:?run make .env}@postgres:5432/hullgauge
    # From .env or the shell. An empty one has its default.
    HULLGAUGE_NOTIFY_URL: "${HULLGAUGE_NOTIFY_URL:-}"
    HULLGAUGE_HORIZON_YEARS: "${HULLGAUGE_HORIZON_YEARS:-}"
    HULLGAUGE_SETTLE_SECONDS: "${HULLGAUGE_SETTLE_SECONDS:-}"
    HULLGAUGE_STALL_SECONDS: "${HULLGAUGE_STALL_SECONDS:-}"
    HULLGAUGE_SWEEP_SECONDS: "${HULLGAUGE_SWEEP_SECONDS:-}"
    HULLGAUGE_COLLECT_SECONDS: "${HULLGAUGE_COLLECT_SECONDS:-}"
    HULLGAUGE_RESEND_SECONDS: "${HULLGAUGE_RESEND_SECONDS:-}"
    HULLGAUGE_KEEP_DAYS: "${HULLGAUGE_KEEP_DAYS:-}"
    HULLGAUGE_WORN_PCT: "${HULLGAUGE_WORN_PCT:-}"
    HULLGAUGE_BADLY_WORN_PCT: "${HULLGAUGE_BADLY_WORN_PCT:-}"
    HULLGAUGE_DEBUG: "${HULLGAUGE_DEBUG:-}"
    AIRFLOW_HOME: /srv/airflow
    AIRFLOW__CORE__DAGS_FOLDER: /opt/hullgauge/dags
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

# The API server's word for it, since `airflow jobs check` takes seconds of a core each time.
x-health: &health >-
  import json, sys, urllib.request as r;
  sys.exit(json.load(r.urlopen('http://api-server:8080/api/v2/monitor/health'))[sys.argv[1]]['status'] != 'healthy')

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    logging: *logging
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
    volumes:
      - hullgauge:/srv/hullgauge
      - airflow:/srv/airflow
      - ./settings:/srv/settings:ro
    command:
      - sh
      - -ec
      - |
        mkdir -p "$$HULLGAUGE_HOME/inbox" "$$HULLGAUGE_HOME/site" "$$AIRFLOW_HOME"
        chmod 700 "$$AIRFLOW_HOME"
        cp -Rf /srv/settings/. "$$HULLGAUGE_HOME"
        airflow db migrate
        hullgauge status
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
      test: [CMD, python, -c, *health, metadatabase]

  scheduler:
    <<: *airflow
    command: [airflow, scheduler, --skip-serve-logs]
    healthcheck:
      <<: *slow-check
      test: [CMD, python, -c, *health, scheduler]
    depends_on:
      # A task that is queued before the API server answers would fail.
      api-server:
        condition: service_healthy

  dag-processor:
    <<: *airflow
    command: [airflow, dag-processor]
    healthcheck:
      <<: *slow-check
      test: [CMD, python, -c, *health, dag_processor]

  clear:
    <<: *airflow
    init: true
    command: [hullgauge, airflow, clear, --repeat, --dedicated]

  pages:
    build: .
    restart: unless-stopped
    logging: *logging
    init: true
    read_only: true
    command: [python, -m, http.server, --bind, 0.0.0.0, --directory, /srv/hullgauge/site, "8081"]
    volumes:
      - type: volume
        source: hullgauge
        target: /srv/hullgauge/site
        read_only: true
        volume:
          subpath: site
    ports:
      - 127.0.0.1:8081:8081
    healthcheck:
      <<: *slow-check
      test: python -c "import socket; socket.create_connection(('127.0.0.1', 8081))"
    depends_on:
      migrate:
        condition: service_completed_successfully

  redis:
    image: redis:7
    profiles: [celery]
    restart: unless-stopped
    logging: *logging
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
      interval: 300s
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
