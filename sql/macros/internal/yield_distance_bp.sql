-- Roughly how far apart two prices of a security are in yield, by the duration of a par bond at 4%.
create or replace macro internal.yield_distance_bp(price, other_price, days_left) as
1e4 * abs(price / other_price - 1) / greatest(25 * (1 - exp(-0.04 * days_left / 365)), 0.01)
