"""The one reader of users' tables, however they were saved."""
