-- The first delivery month that has not begun. security_days spells it out, for PostgreSQL.
create or replace macro internal.front_month(day) as
    (date_trunc('quarter', day + interval 1 month) + interval 2 month)::date
