-- Notices that a receiver refused, receivers that have left the settings, and ids that outlast a restore.

-- +goose Up

ALTER TABLE deliveries
    ADD refusal text, -- the receiver's answer, if the notice is set aside
    ADD due_at  timestamptz NOT NULL DEFAULT '-infinity'; -- when it is offered again
CREATE INDEX deliveries_refused ON deliveries (receiver, id) WHERE refusal IS NOT NULL;

ALTER TABLE receivers
    ADD failing_since timestamptz, -- '-infinity' if it has said that it is gone
    ADD left_at       timestamptz; -- when it was first missed in the settings

-- A restore turns back every counter in the database, but not the clock. So an id is the milliseconds since 2020, and
-- three digits that tell apart the alerts of one millisecond. That is 15 digits until 2051, and under 2^53 until 2305.
ALTER TABLE alerts ALTER id DROP IDENTITY;
CREATE SEQUENCE alert_serials MAXVALUE 999 CYCLE OWNED BY alerts.id;
ALTER TABLE alerts ALTER id SET DEFAULT
    (extract(epoch FROM clock_timestamp() - timestamptz '2020-01-01 UTC') * 1000)::bigint * 1000 + nextval('alert_serials');
