-- Everything in the file, by the words with which it is dropped.
select
    'table' as kind,
    schema_name,
    table_name as name
from duckdb_tables()
union
select
    'view' as kind,
    schema_name,
    view_name as name
from duckdb_views()
where not internal
union
select
    if(function_type = 'macro', 'macro', 'macro table') as kind,
    schema_name,
    function_name as name
from duckdb_functions()
where not internal
