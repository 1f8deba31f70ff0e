FROM python:3.11-slim

RUN useradd --create-home --uid 50000 hullgauge && install -d -o hullgauge /srv/hullgauge /srv/airflow
WORKDIR /opt/hullgauge
COPY pyproject.toml constraints.txt README.md ./
COPY dags dags
COPY expectations expectations
COPY migrations migrations
COPY pipeline pipeline
RUN pip install --no-cache-dir -c constraints.txt '.[airflow,imap,sftp,s3,postgres,celery,ocr]'

USER hullgauge
CMD ["hullgauge", "--help"]
