"""The headers and values that airports use, in English and Chinese.

Headers are matched after `squash`, so case, spaces and punctuation do not count. A field's patterns stand in order
of preference. To teach the reader a header, add it here.
"""

import re
from functools import lru_cache
from typing import TypeVar

from gateplan.formats.reading.cells import squash
from gateplan.formats.reading.movements import WAYS, Timing
from gateplan.model.sizes import Size, parse_size

T = TypeVar("T")

_IN = "(arr|arrival|arrives?|arriving|inbound|in|到达|到港|进港|入港|抵达|落地|降落)"
_OUT = "(dep|dept|departure|departs?|departing|outbound|out|出发|离港|出港|起飞)"
_ON_BLOCK = "((on|in)(blocks?|blk|chocks?)|(blocks?|chocks?)(on|in)|onb|ibt|gatein|[进入上]机?位|上轮挡)"
_OFF_BLOCK = (
    "((off|out)(blocks?|blk|chocks?)|(blocks?|chocks?)(off|out)|ofb|obt|gateout|pushback|[出离]机?位|[撤下]轮挡|推出)"
)
_TIME = "(date(and)?time|time(stamp)?|at|dt|(日期)?(时间|时刻))"
_DATE = "(date|day|日期)"
_ACTUAL, _ESTIMATED, _SCHEDULED = (
    "(act|actual|实际)",
    "(est|estimated|expected|预计)",
    "(sch|sched|scheduled?|planned|计划)",
)
_NUMBER = "(no|nr|nbr|num|number|id|code|name|编号|代码|号)"
_FLIGHT = f"(flight|flt|航班){_NUMBER}?"
_GATE = "((parking|aircraft)?(stand|gate|bay|position)|停?机位|登机口|登机门)"
_AIRCRAFT = "(aircraft|acft|ac|plane)"
_PAX = "((number|no|num)(of)?)?(pax|passengers?|(旅客|乘客)人?数?|人数)(count|number|no)?"
_LISTED = "(accept(s|ed)?|allow(s|ed)?|permitted|可停放?|允许|适用)?"
_KIND = "(type|category|cat|class|kind|nature|属性|类型|类别|性质)"
_SECTOR = (
    f"(sector|dom(estic)?(or)?int(l|ernational)?|int(l|ernational)?(or)?dom(estic)?|di|(国际国内|国内国际){_KIND}?)"
)
_SIZE = "(size(class|code|category)?|(icao)?codeletter|icao(cat|size)|body(type)?|(机[体型])?(大小|等级)|机体类别)"


def _times(block: str, runway: str, block_code: str, runway_code: str) -> tuple[str, ...]:
    """Actual before estimated before scheduled, and within each, block times before runway times."""

    def named(event: str, state: str) -> str:
        return f"{state}(timeof)?{event}{_TIME}?|{event}({_TIME}?{state}|{state}{_TIME})"

    return (
        f"a{block_code}|{named(block, _ACTUAL)}",
        f"{block}{_TIME}?",
        f"a{runway_code}{_TIME}?|{named(runway, _ACTUAL)}",
        f"[et]{block_code}|{named(block, _ESTIMATED)}",
        f"e{runway_code}{_TIME}?|{named(runway, _ESTIMATED)}",
        f"s{block_code}|{named(block, _SCHEDULED)}",
        f"{runway}{_TIME}|time(of)?{runway}",
        f"s{runway_code}{_TIME}?|{named(runway, _SCHEDULED)}",
        runway,
    )


_TIMINGS: dict[int, Timing] = {0: "actual", 2: "actual", 3: "estimated", 4: "estimated", 5: "scheduled", 7: "scheduled"}
_TIMINGS_OF_A_LEG: dict[int, Timing] = {0: "actual", 1: "estimated", 2: "scheduled"}
LOOSE_TIME_RANK = 8
"""From here on a header, such as "Inbound", may be meant for something other than a time."""


def _passengers(way: str) -> tuple[str, ...]:
    return (f"((number|no)(of)?)?{way}{_PAX}|{_PAX}{way}",)


# What a gate can be choosy about. In the turns it is one value, in the gates a list.
_TRAITS = {
    "airline": (
        f"{_LISTED}(airline|carrier)s?(code|iata)?|航空公司(代码)?|航司(代码)?|承运人",
        "operators?|airlinename|al",
    ),
    "aircraft": (
        f"{_LISTED}({_AIRCRAFT}(sub)?types?(code|iata|icao)?|(飞机)?机型(代码)?|飞机(型号|类型))|(iata|icao)type",
        f"{_LISTED}({_AIRCRAFT}|equipment|equip|eqp|eqpt|{_AIRCRAFT}?model)",
    ),
    "attributes.sector": (f"{_LISTED}{_SECTOR}s?",),
    "attributes.arrival_sector": (f"{_LISTED}{_IN}{_SECTOR}",),
    "attributes.departure_sector": (f"{_LISTED}{_OUT}{_SECTOR}",),
    "attributes.service": (f"{_LISTED}(services?(types?)?|(飞行|航班)?任务(性质|类型)?)",),
    "attributes.terminal": (f"{_LISTED}(terminals?|航站楼|候机楼|终端厅)",),
    "attributes.handler": (f"{_LISTED}((ground)?handlers?|handlingagents?|地面代理|地服)",),
}

HEADERS: dict[str, dict[str, tuple[str, ...]]] = {
    "turns": {
        "id": (f"(turn|turnaround|rotation|visit|puck){_NUMBER}?|(飞机)?(转场|过站)(记录号|编号)", "id|记录号"),
        "flight": (
            "(flight|flt)(no|nr|nbr|num|number)|航班号",
            _FLIGHT,
            f"{_IN}{_FLIGHT}|{_FLIGHT}{_IN}",
            f"{_OUT}{_FLIGHT}|{_FLIGHT}{_OUT}",
            "callsign|flights",
        ),
        "arrival": (*_times(_ON_BLOCK, _IN, "ibt", "ta"), f"(start|开始){_TIME}?"),
        "departure": (*_times(_OFF_BLOCK, _OUT, "obt", "td"), f"(end|结束){_TIME}?"),
        "arrival_date": (f"{_SCHEDULED}?({_IN}|{_ON_BLOCK}|sta|eta){_DATE}|{_DATE}(of)?{_IN}",),
        "departure_date": (f"{_SCHEDULED}?({_OUT}|{_OFF_BLOCK}|std|etd){_DATE}|{_DATE}(of)?{_OUT}",),
        "date": (f"(flight|flt|ops|operating|operation|航班|执行|{_SCHEDULED})?date|(航班|执行|计划)?日期", "day"),
        "time": (
            *(f"{state}(block)?{_TIME}?" for state in (_ACTUAL, _ESTIMATED, _SCHEDULED)),
            f"(block)?{_TIME}|stastd|etaetd|sto|stad",
        ),
        "direction": (f"direction|dir|ad|da|{_IN}(or)?{_OUT}|{_OUT}(or)?{_IN}|进[出离]港?(标志|标识|类型)?|方向",),
        "origin": ("origin(airport)?|orig|from|始发[站地]|起飞机场",),
        "destination": ("destination(airport)?|dest|to|目的[站地]|降落机场",),
        "registration": (f"{_AIRCRAFT}?(reg|regn|rego|registration|tail){_NUMBER}?|(飞?机|机尾|注册|飞机注册)号",),
        "status": ("(flight|航班)?(status|状态)",),
        "cancelled": ("(is|flight)?(cancell?ed|cancel|cnl|cnx|cxl)(flag|flight|yn)?|(是否|已|航班)?取消",),
        "size": (f"({_AIRCRAFT}|飞机)?{_SIZE}",),
        "passengers": (
            f"total{_PAX}|{_PAX}total|(进出港|旅客)?总(人|旅客)数|旅客总数",
            _PAX,
            f"(max|最大){_PAX}|seats|(seat)?capacity|座位数",
        ),
        "arriving_passengers": _passengers(_IN),
        "departing_passengers": _passengers(_OUT),
        "transfer_passengers": _passengers("(transit|transfer|中转)"),
        "preferred_gates": (f"(pref|preferred|首选|优先|偏好){_GATE}s?|preferred|{_GATE}?preferences?",),
        "pinned_gate": (f"(pin|pinned|fixed|locked|固定|锁定|指定){_GATE}|pin|pinned",),
        "previous_gate": (
            f"(prev|previous|current|原){_GATE}",
            f"(assigned|planned|allocated|分配|计划)?((parking)?(stand|bay|position)|停?机位){_NUMBER}?",
            f"{_IN}(stand|bay|position|停?机位)",
            f"{_OUT}(stand|bay|position|停?机位)",
            f"(assigned|planned|allocated)?{_GATE}{_NUMBER}?",
        ),
        **_TRAITS,
    },
    "gates": {
        "id": (f"((parking|aircraft)?(stand|bay|position)|停?机位){_NUMBER}?", f"{_GATE}({_NUMBER}|s)?", "id", "name"),
        "size": (
            f"({_GATE}|max|maximum|最大)?({_AIRCRAFT})?{_SIZE}",
            f"(max|maximum|largest)({_AIRCRAFT}(type|code)?|(icao)?code)|最大机型",
        ),
        "wingspan": ("(max|maximum)?(aircraft)?(wing)?span(max|limit)?|(最大)?翼展(限制)?",),
        "distance": (
            "(average|avg|mean)(walk|walking)?(distance|dist)|平均(步行)?距离",
            "(walk|walking)?(distance|dist)|walk|(旅客)?(步行)?距离",
            "(walk|walking)?(distance|dist)(to|from).+|.*距离",
        ),
        "remote": (
            f"(is|是否)?(remote|远机位){_GATE}?|contact.*remote.*|remote.*contact.*|(远近|近远)(机位)?{_KIND}?",
        ),
        "contact": (f"(is|has|是否|有无)?(contact{_GATE}?|(jet|air|boarding)?bridge|jetway|pbb|近机位|廊桥|靠桥)",),
        "conflicts": (
            f"(conflicts?|conflicting|blocks|blocked|excludes)(with)?({_GATE}s?)?",
            f"{_GATE}conflicts?|(冲突|互斥)(停?机位)?{_NUMBER}?",
        ),
        "status": (f"({_GATE}|operational)?(status|状态)",),
        "available": (
            f"(is|{_GATE})?(available|availability|active|open|usable|serviceable|operational|inservice|enabled)(yn)?",
            "(是否)?(可用|启用|开放)",
        ),
        "closed": (
            f"(is|{_GATE})?(closed|unavailable|inactive|unserviceable|outof(service|use|order)|disabled)(yn)?",
            "(是否)?(关闭|停用)",
        ),
        "closed_from": ("(closed|closure)(from|start)|关闭开始(时间)?",),
        "closed_until": ("(closed|closure)(until|till|to|end)|关闭结束(时间)?",),
        **_TRAITS,
    },
}

# Headers such as "Type" say little: the values under them tell the field.
_KINDS_OF_KIND = ("direction", "size", "remote", "attributes.sector", "aircraft")
_VAGUE_HEADERS = {
    re.compile(f"{_IN}{_KIND}"): ("attributes.arrival_sector", "aircraft"),
    re.compile(f"{_OUT}{_KIND}"): ("attributes.departure_sector", "aircraft"),
    re.compile(f"({_GATE}|{_AIRCRAFT}|flight|traffic|leg|movement|航班|航线)?{_KIND}"): _KINDS_OF_KIND,
    re.compile(f"leg|movement|traffic|(icao|{_AIRCRAFT})?code"): _KINDS_OF_KIND,
}
# Both tables may have these, and they do not mean that a gate is choosy.
BOOKKEEPING = re.compile(
    f"{_NUMBER}|row|index|unnamed.*|(note|remark|comment)s?|description|status|(created|updated|modified).*|"
    "序号|备注|说明|概述|状态"
)
GATE_WORD = re.compile(_GATE)
GATES_SHEET = re.compile(f"{_GATE}.*")

_PATTERNS = {
    kind: [
        (field, rank, re.compile(pattern))
        for field, patterns in fields.items()
        for rank, pattern in enumerate(patterns)
    ]
    for kind, fields in HEADERS.items()
}
_BRACKETS = re.compile(r"[(\[（【].*", re.DOTALL)
_UNIT = re.compile(r"((utc|gmt)\d*|z|local(time)?|lt|(in)?(k?m|met(er|re)s|ft|feet))$")
_LONGEST_HEADER = 120


@lru_cache(maxsize=4096)
def field_of(header: str, kind: str) -> tuple[str, int] | None:
    """The field that a header means in a table of this kind, and its rank among that field's headers."""
    prefix, dot, name = header.partition(".")
    if dot and name and prefix.lower() in ("attributes", "accepts"):
        return (name if name in _TRAITS else f"attributes.{name}"), -1
    if len(header) <= _LONGEST_HEADER:
        whole = squash(header.replace("#", "no"))
        for spelling in dict.fromkeys((whole, squash(header), squash(_BRACKETS.sub("", header)), _UNIT.sub("", whole))):
            for field, rank, pattern in _PATTERNS[kind]:
                if pattern.fullmatch(spelling):
                    return field, rank
    return None


def timing_of(header: str) -> Timing | None:
    """The kind of time that a header states, which its rank tells."""
    field, rank = field_of(header, "turns") or ("", 0)
    return (_TIMINGS if field in WAYS else _TIMINGS_OF_A_LEG if field == "time" else {}).get(rank)


def vague_fields(header: str) -> tuple[str, ...]:
    """The fields that a header may mean, if it takes the values to tell."""
    return next((fields for pattern, fields in _VAGUE_HEADERS.items() if pattern.fullmatch(squash(header))), ())


def _words(meanings: dict[T, str]) -> dict[str, T]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


DIRECTIONS = _words({
    "arrival": "a arr arrival arrivals arriving in inbound 进 进港 到达 到港",
    "departure": "d dep departure departures departing out outbound 出 出港 离港 出发",
})  # fmt: skip
REMOTE = _words({
    True: "r remote remotestand remotegate bus busgate apron hardstand 远 远机位",
    False: "c contact contactgate contactstand pier bridge jetbridge airbridge jetway 近 近机位 廊桥",
})  # fmt: skip
YES = _words(
    {True: "1 y yes t true x ✓ ✔ √ ja oui wahr vrai 是 有", False: "0 n no f false nein non falsch faux 否 无"}
)
OPEN = _words({
    True: "open available active usable serviceable operational inservice enabled ok free vacant occupied inuse "
          "可用 启用 开放 正常 空闲 占用",
    False: "closed unavailable notavailable inactive unusable unserviceable us inop inoperative outofservice oos "
           "notinservice outofuse outoforder disabled blocked maintenance undermaintenance works construction "
           "underconstruction decommissioned 不可用 停用 关闭 维修 维护 施工",
})  # fmt: skip
CANCELLED = re.compile(r"((flight )?cancell?ed\b.*|(cancel|cancl?d?|cnc?l|cnx|cxl|cxx?|dx|noo?p)\.?|(已|航班)?取消)")
ANYTHING = {"*", "all", "any", "both", "swing", "common", "common use", "all airlines", "全部", "所有", "不限"}
EXCLUSION = re.compile(r"\b(not|except|excl|excluding|but)\b|^[!除]")

_SIZE_WORDS = _words({"narrow": "nb 窄", "wide": "wb 宽", "small": "小", "medium": "中", "large": "大"})
_SIZE_DRESSING = re.compile("^(icao)?(code|category|cat|class|size)?|(body|bodied|类|[体型]机?位?)$")


@lru_cache(maxsize=1024)
def size_of(text: str) -> Size | None:
    """The size in "C", "Code C", "C类", "narrow-body" and the like."""
    word = _SIZE_DRESSING.sub("", squash(text))
    return parse_size(_SIZE_WORDS.get(word, word))
