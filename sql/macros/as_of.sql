-- An input as it was known at a time, in UTC unless the time has a zone: as_of('prices', '2026-03-31 13:00').
create or replace macro as_of(input_name, known_at) as table
    select *
    from query(concat(
        'from raw."', replace(input_name, '"', '""'), '_as_of"(' || chr(39),
        case
            when regexp_matches(known_at::varchar, ':\d\d(\.\d+)? *([A-Za-z]|[+-]\d)')
                -- DuckDB reads a zone only after seconds, and an offset only without a space.
                then make_timestamp(epoch_us(regexp_replace(
                    regexp_replace(known_at::varchar, '([ T]\d?\d:\d\d)([^:]|$)', '\1:00\2'),
                    ' +([+-]\d|Z$)',
                    '\1'
                )::timestamptz))
            else known_at::varchar::timestamp
        end,
        chr(39) || ')'
    ))
