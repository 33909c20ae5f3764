-- From format 1 to format 2. A statement has no blank line in it. A column that is added here comes
-- last in its table in schema.sql.

ALTER TABLE user_token ADD COLUMN is_sign_in INTEGER NOT NULL DEFAULT 0;

ALTER TABLE user_token ADD COLUMN last_request INTEGER;

-- A sign-in had this note, and ended 365 days after it was made.
UPDATE user_token SET is_sign_in = 1
WHERE note = 'Web client' AND expires - created BETWEEN 31535000000000 AND 31536000000000;
