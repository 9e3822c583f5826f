-- table: bond_analytics
-- blocking: yes
-- Every priced security is in the securities table.

select distinct prices.cusip
from prices
anti join securities on prices.cusip = securities.cusip
where prices.date between $first_day and $last_day
