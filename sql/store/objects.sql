-- What a client could have added to a file. Our own internal objects come and go with upgrades.
select
    schema_name,
    table_name as name,
    column_name
from duckdb_columns()
where not internal and schema_name != 'internal'
union
select
    schema_name,
    function_name as name,
    null as column_name
from duckdb_functions()
where not internal and schema_name != 'internal'
