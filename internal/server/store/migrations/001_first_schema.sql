-- One text serves SQLite and PostgreSQL. A released migration is never edited:
-- add the next number. Times are microseconds since 1970.

-- +goose Up
CREATE TABLE secrets (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

CREATE TABLE datasets (
    id        TEXT PRIMARY KEY,
    owner     TEXT NOT NULL,
    name      TEXT NOT NULL,
    -- The name it was uploaded under, which can hint at the format.
    file_name TEXT NOT NULL,
    created   BIGINT NOT NULL,
    size      BIGINT NOT NULL DEFAULT 0,
    row_count BIGINT NOT NULL DEFAULT 0,
    -- How to read it, as JSON.
    options   TEXT NOT NULL DEFAULT '{}',
    -- The process that is still receiving it. Null once the upload is complete.
    process   BIGINT
);
CREATE INDEX datasets_by_owner ON datasets (owner, created);

-- The original bytes, in pieces, so that no upload holds the database for long.
CREATE TABLE dataset_chunks (
    dataset_id TEXT NOT NULL REFERENCES datasets (id) ON DELETE CASCADE,
    seq        BIGINT NOT NULL,
    data       BYTEA NOT NULL,
    PRIMARY KEY (dataset_id, seq)
);

CREATE TABLE runs (
    id         TEXT PRIMARY KEY,
    owner      TEXT NOT NULL,
    name       TEXT NOT NULL,
    kind       TEXT NOT NULL,
    -- A run reads an upload or a built-in sample.
    dataset_id TEXT REFERENCES datasets (id) ON DELETE CASCADE,
    sample     TEXT,
    -- queued, running, done, failed or cancelled.
    state      TEXT NOT NULL,
    created    BIGINT NOT NULL,
    started    BIGINT,
    finished   BIGINT,
    -- The round of the fair queue in which it starts.
    turn       BIGINT NOT NULL,
    -- Its estimated peak memory, in bytes.
    memory     BIGINT NOT NULL,
    -- How often it has started. Only the latest attempt may write.
    attempt    BIGINT NOT NULL DEFAULT 0,
    -- How often its process died under it.
    crashes    BIGINT NOT NULL DEFAULT 0,
    process    BIGINT,
    heartbeat  BIGINT,
    -- The bytes of its events and result.
    size       BIGINT NOT NULL DEFAULT 0,
    error      TEXT NOT NULL DEFAULT '',
    -- What a search finds it by, beside its name and its data set's.
    keywords   TEXT NOT NULL,
    -- The rest are JSON. The result is last, so that lists never read past it.
    notes      TEXT NOT NULL,
    settings   TEXT NOT NULL,
    summary    TEXT,
    result     TEXT,
    CHECK ((dataset_id IS NULL) <> (sample IS NULL))
);
CREATE INDEX runs_by_age ON runs (created);
CREATE INDEX runs_by_owner ON runs (owner, created);
CREATE INDEX runs_by_dataset ON runs (dataset_id);
CREATE INDEX runs_by_state ON runs (state, turn, created);
CREATE INDEX runs_started ON runs (turn) WHERE attempt > 0;
CREATE INDEX runs_sizes ON runs (size);

-- A row is a batch of events, as JSON Lines.
CREATE TABLE run_events (
    run_id  TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    attempt BIGINT NOT NULL,
    seq     BIGINT NOT NULL,
    data    BYTEA NOT NULL,
    PRIMARY KEY (run_id, attempt, seq)
);
