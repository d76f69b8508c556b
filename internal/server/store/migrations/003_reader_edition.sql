-- +goose Up
-- The edition of the reader that counted the data set's rows, so that its page can say what a later one reads otherwise.
ALTER TABLE datasets ADD COLUMN edition BIGINT NOT NULL DEFAULT 1;
