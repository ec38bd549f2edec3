-- When a claim's loss happened, and how much risk a premium covers. With no default and no index, they rewrite no row.

-- +goose Up
ALTER TABLE events ADD COLUMN occurred timestamptz, ADD COLUMN exposure double precision;
