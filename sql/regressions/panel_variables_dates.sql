select distinct date from internal.security_months
