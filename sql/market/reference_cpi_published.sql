select
    date,
    reference_cpi
from raw.reference_cpi_as_of('infinity')
