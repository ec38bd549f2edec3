-- Who was told of an alert's firing, and so is owed its resolution whatever their match has become.

-- +goose Up
ALTER TABLE announcements ADD told text[]; -- the receivers' keys; null is all of them
ALTER TABLE announcements ALTER told SET DEFAULT '{}';
