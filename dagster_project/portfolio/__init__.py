"""Values and stresses a user's own holdings, from the published file. Nothing is stored."""
