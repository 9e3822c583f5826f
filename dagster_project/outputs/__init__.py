"""What is made from the published file: status, report, exports and the PostgreSQL mirror."""
