-- Vigie's database and its two roles. Run it with psql, as a superuser, before the first
-- `migrate` or `restore`. It leaves roles that exist already, and their passwords, as they are.
\set ON_ERROR_STOP on

-- The owner migrates and restores. No service knows its password.
SELECT 'CREATE ROLE vigie_owner LOGIN' WHERE to_regrole('vigie_owner') IS NULL \gexec
-- Everything else runs as this one, which owns nothing and can create nothing.
SELECT 'CREATE ROLE vigie_app LOGIN' WHERE to_regrole('vigie_app') IS NULL \gexec

CREATE DATABASE vigie OWNER vigie_owner ENCODING 'UTF8' TEMPLATE template0;
\connect vigie

-- This takes temporary tables away too. One could stand in for a table that a trigger uses.
REVOKE ALL ON DATABASE vigie FROM PUBLIC;
REVOKE CREATE ON SCHEMA public FROM PUBLIC;
GRANT CONNECT ON DATABASE vigie TO vigie_app;
ALTER DEFAULT PRIVILEGES FOR ROLE vigie_owner
    GRANT SELECT, INSERT, UPDATE, DELETE ON TABLES TO vigie_app;
ALTER DEFAULT PRIVILEGES FOR ROLE vigie_owner GRANT SELECT, USAGE ON SEQUENCES TO vigie_app;

-- An acknowledged write is on disk.
ALTER DATABASE vigie SET synchronous_commit = on;
ALTER DATABASE vigie SET jit = off;

-- Statements and errors quote patient data, so they stay out of PostgreSQL's log.
-- Vigie's own log has each error's code, table and constraint.
ALTER DATABASE vigie SET log_min_messages = log;
ALTER DATABASE vigie SET log_min_error_statement = panic;
ALTER DATABASE vigie SET log_error_verbosity = terse;
ALTER DATABASE vigie SET log_statement = none;
ALTER DATABASE vigie SET log_min_duration_statement = -1;
ALTER DATABASE vigie SET log_min_duration_sample = -1;
ALTER DATABASE vigie SET log_transaction_sample_rate = 0;
