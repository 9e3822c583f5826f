select
    auction_date as auction,
    issue_date as issue,
    round(coalesce(accepted_usd, offering_usd) / 1e9, 1) as billions,
    coalesce(
        format('{:.3f}%', coalesce(high_yield_pct, high_investment_rate_pct)),
        format('{:.1f} bp', high_discount_margin_bp)
    ) as high_rate,
    price,
    bid_to_cover,
    format('{:.0f}/{:.0f}/{:.0f}%', dealer_share_pct, direct_share_pct, indirect_share_pct)
        as "dealer/direct/indirect"  -- noqa: references.special_chars
from auctions
where cusip = $cusip and auction_date <= coalesce($date::date, 'infinity')
order by auction_date
