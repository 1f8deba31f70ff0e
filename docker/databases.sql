-- Run once, by psql as the superuser, on a new PostgreSQL. The passwords come from the environment.
\getenv airflow_password AIRFLOW_DB_PASSWORD
\getenv hullgauge_password HULLGAUGE_DB_PASSWORD
\getenv analyst_password ANALYST_DB_PASSWORD

CREATE ROLE airflow LOGIN PASSWORD :'airflow_password';
CREATE ROLE hullgauge LOGIN PASSWORD :'hullgauge_password';
CREATE ROLE analyst LOGIN PASSWORD :'analyst_password';
CREATE DATABASE airflow OWNER airflow;
CREATE DATABASE hullgauge OWNER hullgauge;
REVOKE ALL ON DATABASE airflow, hullgauge FROM PUBLIC;
GRANT CONNECT ON DATABASE hullgauge TO analyst;

\connect hullgauge
-- Covers the tables that later migrations add, too.
ALTER DEFAULT PRIVILEGES FOR ROLE hullgauge GRANT SELECT ON TABLES TO analyst;
