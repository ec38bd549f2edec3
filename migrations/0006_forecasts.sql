-- A tally of format 1 has no daybook, and its assessment no forecast. This makes every portfolio due for both, with no new event.

-- +goose Up
UPDATE estimates SET generation = 0;
