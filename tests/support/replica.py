"""The publishers' services on 127.0.0.1, serving a simulated market, with faults on demand."""

import datetime as dt
import json
import re
import threading
import time
from collections import defaultdict
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from dagster_project.simulation import curve_history
from tests.support.publishers import (
    FISCAL_NEW,
    FISCAL_OLD,
    TREASURY_DIRECT_NEW,
    as_published,
    publishers_of,
    renamed,
)

ERROR_PAGE = b"<!DOCTYPE html><html><body><h1>Service temporarily unavailable</h1></body></html>"


DATE_FORM = (
    '<html><form><input name="priceDate" /><input type="hidden" name="_csrf" value="token-{}" /></form></html>'
)


class Reply:
    def __init__(self, body=b"", status=200, headers=(), *, cut=False, stall=0):
        self.body = body.encode() if isinstance(body, str) else body
        self.status, self.headers, self.cut, self.stall = status, dict(headers), cut, stall


class Replica:
    """`faults[text]` lists functions of the proper reply; each request whose address has the text uses one up."""

    def __init__(self, market):
        self.data = publishers_of(market)
        self.today = dt.date(2024, 4, 6)
        self.requests, self.posted, self.faults = [], [], defaultdict(list)
        self.field_names, self.largest_page, self.serves_csv = "new", 10_000, True
        self.seconds, self.agents = {}, set()  # by text in the address: how long its reply takes
        self.archives, self.tls = ("1990-2023", "1990-2024"), None
        self._sessions, self._days_shown = {}, {}

    def __enter__(self):
        replica = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                reply = replica._answer(self)
                time.sleep(reply.stall)
                try:
                    self.send_response(reply.status)
                    for name, value in {**reply.headers, "Content-Length": len(reply.body)}.items():
                        self.send_header(name, str(value))
                    self.end_headers()
                    self.wfile.write(reply.body[: len(reply.body) // 2] if reply.cut else reply.body)
                except ConnectionError:
                    pass

            do_POST = do_GET

            def do_CONNECT(self):
                """As a company's proxy, which opens the tunnel with a certificate of its own."""
                self.send_response(200)
                self.end_headers()
                with suppress(OSError), replica.tls.wrap_socket(self.connection, server_side=True) as inner:
                    Handler(inner, self.client_address, self.server)

            def log_message(self, *arguments):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self._server.shutdown()
        self._server.server_close()

    def asked(self, text):
        return [address for address in self.requests if text in address]

    def _answer(self, request):
        url = urlsplit(request.path)
        body = request.rfile.read(int(request.headers.get("Content-Length", 0))).decode()
        query = dict(parse_qsl(url.query or body, keep_blank_values=True))
        address = f"{request.command} {url.path}?" + "&".join(
            f"{name}={value}" for name, value in query.items()
        )
        self.requests.append(address)
        _, site, path = url.path.split("/", 2)
        if site == "webhook":
            self.posted.append(json.loads(body))
            return Reply()
        self.agents.add(agent := request.headers["User-Agent"])
        if site == "fred" and not (agent.startswith("python-httpx/") or "(+http" in agent):
            return Reply(stall=70)
        time.sleep(sum(seconds for text, seconds in self.seconds.items() if text in address))
        reply = getattr(self, f"_{site}")(path, query, request)
        fault = next(
            (faults.pop(0) for text, faults in self.faults.items() if text in address and faults), None
        )
        return fault(reply) if fault else reply

    def _auctions(self, first, last):
        return [as_published(row) for row in self.data.auctions if first <= row["auctionDate"][:10] <= last]

    def _treasury_direct(self, path, query, request):
        field = {"new": "competitiveAuctionCloseDate", "old": "auctionDate"}.get(self.field_names)
        if path != "securities/search" or query["dateFieldName"] != field or query["format"] != "json":
            return Reply(status=500)
        rows = self._auctions(query["startDate"], query["endDate"])
        return Reply(
            json.dumps(
                rows if self.field_names == "old" else [renamed(row, TREASURY_DIRECT_NEW) for row in rows]
            )
        )

    def _table(self, name):
        """The successors of the TIPS tables are listed and empty, until a test gives them rows."""
        successors = {"tips_cpi_data_summary_v2": [], "tips_cpi_data_detail_v2": []}
        return (successors | self.data.debt | self.data.accounts)[name]

    def _fiscal_data(self, path, query, request):
        field, first, last, cusip = re.fullmatch(
            r"(\w+):gte:([\d-]+),\1:lte:([\d-]+)(?:,cusip:eq:(\w+))?", query["filter"]
        ).groups()
        if path == "v1/accounting/od/auctions_query" and field == "auction_date":
            rows = [
                renamed(row, FISCAL_OLD, fiscal=True) for row in self._auctions(first, min(last, "2026-10-22"))
            ]
        elif path == "v1/accounting/od/treasury_securities_auctions_v2" and field == "comp_auction_close_date":
            rows = [
                renamed(row, FISCAL_NEW, fiscal=True) for row in self._auctions(max(first, "2025-12-29"), last)
            ]
        else:
            name = re.sub("^v1/(debt/mspd/mspd_|accounting/od/)", "", path)
            if (listed := self._table(name)) is None:
                return Reply(status=404)
            rows = [row for row in listed if first <= row[field] <= last]
            rows = [row for row in rows if cusip in (None, row.get("cusip"))]
        size, number = min(int(query["page[size]"]), self.largest_page), int(query["page[number]"])
        pages = -(-len(rows) // size)
        if number > max(pages, 1):
            return Reply(status=400)
        meta = {"total-count": len(rows), "total-pages": pages}
        return Reply(
            json.dumps(
                {"data": rows[(number - 1) * size : number * size], "meta": meta, "links": {"next": None}}
            )
        )

    def _fedinvest(self, path, query, request):
        if path == "result":
            return Reply(self._sessions.pop(query["id"]))
        if request.command == "GET":
            session = f"s{len(self.requests)}"
            return Reply(DATE_FORM.format(session), headers={"Set-Cookie": f"JSESSIONID={session}; Path=/"})
        session = request.headers.get("Cookie", "").removeprefix("JSESSIONID=")
        if query.get("_csrf") != f"token-{session}" or not request.headers["Referer"]:
            return Reply(status=403)
        if path == "selectSecurityPriceDate":
            if query["priceDate"] >= str(self.today) and query["priceDate"] not in self.data.prices:
                return Reply(DATE_FORM.format(session))
            self._days_shown[session] = dt.date.fromisoformat(query["priceDate"])
            return Reply(self.data.price_page(self._days_shown[session]))
        parts = [query[f"priceDate{part}"] for part in ("Year", "Month", "Day")]
        if self._days_shown.get(session) != dt.date(*map(int, parts)):
            return Reply(status=403)
        if not self.serves_csv or any(part.startswith("0") for part in parts):
            return Reply(ERROR_PAGE)
        self._sessions[session] = self.data.prices.get(str(dt.date(*map(int, parts))), "")
        return Reply(status=302, headers={"Location": f"result?id={session}&day={'-'.join(parts)}"})

    def _treasury(self, path, query, request):
        is_real = query.get("type") == "daily_treasury_real_yield_curve"
        table = self.data.real_par_yields if is_real else self.data.par_yields
        if archive := re.search(r"1990-(\d{4})", path):
            rows = table[table.Date.str[-4:] <= archive[1]]
            return Reply(rows.to_csv(index=False)) if archive[0] in self.archives else Reply(status=404)
        return Reply(table[table.Date.str.endswith(query["field_tdr_date_value"])].to_csv(index=False))

    def _new_york_fed(self, path, query, request):
        def within(rows, field):
            return [row for row in rows if query["startDate"] <= row[field] <= query["endDate"]]

        if path.startswith("soma/"):
            return self._soma(path)
        if path == "rates/all/search.json":
            return Reply(json.dumps({"refRates": within(self.data.repo, "effectiveDate")}))
        return Reply(json.dumps({"seclending": {"operations": within(self.data.lending, "operationDate")}}))

    def _soma(self, path):
        days = sorted({row["asOfDate"] for row in self.data.holdings})
        if path == "soma/asofdates/list.json":
            return Reply(json.dumps({"soma": {"asOfDates": days[::-1]}}))
        if path == "soma/summary.json":
            return Reply(json.dumps({"soma": {"summary": list(map(self.data.holdings_total, days))}}))
        day = re.fullmatch(r"soma/tsy/get/all/asof/([\d-]+)\.json", path)[1]
        return Reply(
            json.dumps({"soma": {"holdings": [row for row in self.data.holdings if row["asOfDate"] == day]}})
        )

    def _dtcc(self, path, query, request):
        day = re.fullmatch(r"report/cumulative/cftc/CFTC_CUMULATIVE_RATES_(\d{4}_\d\d_\d\d)\.zip", path)[1]
        content = self.data.trade_file(day.replace("_", "-"))
        return Reply(content) if content else Reply(status=403 if day.endswith("9") else 404)

    def _dtcc_second(self, path, query, request):
        return self._dtcc(f"report/cumulative/cftc/{path.rpartition('/')[2]}", query, request)

    def _eris(self, path, query, request):
        content = self.data.eris_file(path)
        return Reply(content) if content else Reply(status=404)

    def _fred(self, path, query, request):
        if query["id"] == "CPIAUCNS":
            return Reply(self.data.cpi[self.data.cpi.observation_date >= query["cosd"]].to_csv(index=False))
        if query["id"] == "FEDFUNDS":
            rates = curve_history.fed_funds_table(self.data.market.rates)
            return Reply(rates[rates.observation_date >= query["cosd"]].to_csv(index=False))
        days = [day for day in self.data.prices if day >= query["cosd"]]
        lines = (f"{day},{'.' if day.endswith('20') else 5 + int(day[-2:]) / 100}\n" for day in days)
        return Reply(f"observation_date,{query['id']}\n" + "".join(lines))

    def _federal_reserve(self, path, query, request):
        names = ",".join(f"SVENY{years:02}" for years in range(1, 31))
        header = f"Date,BETA0,BETA1,BETA2,BETA3,{names},TAU1,TAU2"
        return Reply(f'"A note, first."\n\n{header}\n2024-04-05,4.5,0,0,0,{"4.5," * 29}NA,2,-999.99\n')
