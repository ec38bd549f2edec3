-- An assessment of format 1 says only in its notes which figures are infinite or pending, and whether its total
-- claims allow for overdispersed counts. Give each of those a key of its own, and leave the rest of the text as it is.

-- +goose Up
-- +goose StatementBegin
CREATE FUNCTION with_statuses(assessment json) RETURNS json LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN count(*) = 0 THEN assessment ELSE
        (left(rtrim(assessment::text), -1) || ',"status":'
            || json_object_agg(key, CASE WHEN value LIKE 'infinite: %' THEN 'infinite' ELSE 'pending' END)::text || '}')::json
    END
    FROM json_each_text(assessment -> 'notes') WHERE value LIKE 'infinite: %' OR value = 'still being worked out'
$$;
-- +goose StatementEnd

UPDATE assessments SET
    brief = with_statuses(brief),
    body = with_statuses(CASE WHEN body -> 'notes' ->> 'aggregate' LIKE 'claim counts vary%'
        THEN regexp_replace(body::text, '"model":\{', '"model":{"dispersion":' || (body -> 'fit' ->> 'dispersion') || ',')::json
        ELSE body END);

DROP FUNCTION with_statuses;
