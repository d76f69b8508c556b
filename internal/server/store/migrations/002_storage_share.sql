-- +goose Up
-- The bytes that the run's owner may hold in all, or 0 for no limit. A worker has no limits of its own.
ALTER TABLE runs ADD COLUMN share BIGINT NOT NULL DEFAULT 0;
