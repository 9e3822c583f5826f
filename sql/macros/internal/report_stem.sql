-- A long identifier's last nine digits may differ from those in the report that names it.
create or replace macro internal.report_stem(id) as if(strlen(id) > 18, substring(id, 1, strlen(id) - 9), id)
