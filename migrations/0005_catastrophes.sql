-- The code that the claims of one storm or fire share. With no default and no index, it rewrites no row and slows no write.

-- +goose Up
ALTER TABLE events ADD COLUMN catastrophe text COLLATE "C";
