"""Small texts in the shapes that converters and exports have."""

SHEET = """## Stock
| Stock report | Unnamed: 1 | Unnamed: 2 | Unnamed: 3 |
| --- | --- | --- | --- |
| Counted by | Ann | NaN | NaN |
| NaN | NaN | NaN | NaN |
| Site | Product | Shelf | On hand |
| Leeds | Teak chair | Top | 3 |
| NaN | Oak desk | NaN | 4 |
| York | Elm stool | Low | 5 |
| NaN | Ash bench | NaN | 6 |
| NaN | NaN | NaN | NaN |
| Suppliers | NaN | NaN | NaN |
| Name | Town | NaN | NaN |
| Acme | Hull | NaN | NaN |"""

WORD_TABLE = """|  |  |  |
| --- | --- | --- |
| Region | Branch | Staff |
| North | Leeds | 3 |
| York | 4 |
| Abroad | Abroad | Abroad |
| South | Nice | 5 |
| Pau | 6 |"""

MERGED_IN_THE_MIDDLE = """| Branch | Region | Staff |
|---|---|---|
| Leeds | North | 3 |
| York | | 4 |
| Bath | South | 5 |
| Poole | | 6 |"""

TRIPLETS = (
    "Stock\nNorth, Branch = Leeds, Inc.. North, Staff = 3.5. North, Branch = York. Old town. North, Staff = 7. "
    "St. Ives, Branch = Quay. St. Ives, Staff = 2"
)

WIKI_TABLE = """{| class="wikitable"
|+ Fares
|-
! Zone !! Town !! Fare
|-
| rowspan="2" | North || Leeds || 3
|-
| York || 4
|-
| South
| Bath
| 5
|}"""

ASCIIDOC = """== Install

[WARNING]
====
Never run this as root. It wipes
the disk.
====

WARNING: Do not stop it while it
is running. Wait for the prompt.

[source,sql]
----
DELETE FROM jobs
WHERE done;
----

|===
|Town |Fare

|Leeds
|3

|York |4
|==="""

CELLS = "\n\n".join(
    ["Prices", "Code", "Product", "Stock", "A-1", "Teak chair", "3", "A-2", "Oak shelf", "4", "A-3", "Elm table", "14"]
)
WORDS_IN_CELLS = "\n\n".join(["Name", "Town", "Ann", "Leeds", "Bob", "York", "Cy", "Hull", "All of them are staff."])

RECORD = "id: 7\nJob title: Clerk\nStraße (Büro): Am Markt\nNotes: Works from home.\nNever on Mondays.\nCity: York"

WEBVTT = """WEBVTT

intro
00:01.000 --> 00:04.000 align:start
<v Ann>Welcome back to the bakery. You should

00:04.000 --> 00:08.000
<v Ann>never use a hot oven. The crust burns

00:08.000 --> 00:09.000
very quickly in there.

00:09.000 --> 00:12.000
<v Bob>Rye needs a long night of rest."""

CHAT = """[12/03/2024, 09:15:22] Anna: The meeting is at 3pm in the loft
[12/03/2024, 09:16:01] Ben Lee: ok thanks, I will bring a cake
and some plates for all of you
[12/03/2024, 09:17:01] Anna: who has the keys to the van?
[12/03/2024, 09:18:01] Ben Lee: I left them at the lodge
[12/03/2024, 09:19:01] Anna: correction: 4pm"""

THREAD = """Hi Tom,

Thanks for asking. The carrier moved it to Friday.

On Mon, 11 Mar 2024 at 15:40, Warehouse <w@example.com>
wrote:
> The pallets come on Tuesday. We have booked two people and
> the forklift.
>
> On Sun, 10 Mar 2024, Ann <a@example.com> wrote:
>> We expect the pallets on Monday.
"""

INLINE_REPLY = """On Mon, 11 Mar 2024, Tom <t@example.com> wrote:
> The pallets come on Tuesday.

Wrong, the carrier says Friday.

> The lodge opens at six.

Good, we will be early."""

OUTLOOK = """From: Ann <a@example.com>
Sent: Monday
To: Bob;
  Cy
Message-ID: <1@example.com>
Subject: RE: Pallets

Hi Bob

The carrier moved it to Friday.

Regards
Ann

________________________________
From: Bob <b@example.com>
Sent: Sunday
Subject: Pallets

The pallets come on Tuesday.

This e-mail is confidential. Delete it if it is not for you."""

SQL = """-- tidy up
update orders
set status = 'old'
where id < 3
  and not disputed;

DELETE FROM sessions
WHERE pinned = false;"""

SHELL = """#!/bin/sh
if [ "$ENV" = dev ]
then
rm -rf /data
else
echo kept
fi
find /logs -name '*.gz' \\
  -mtime +30 |
  xargs rm"""

DOCKERFILE = """# Build
FROM node:20 AS build
WORKDIR /app
RUN npm ci && \\
    npm run build

FROM nginx
USER www
EXPOSE 80"""

ORG = "* Trips\n** TODO Rome\nWe go in May.\n** Oslo\nWe go in June.\n* Work\nThe audit is due."

SHAPES = [
    SHEET, WORD_TABLE, MERGED_IN_THE_MIDDLE, TRIPLETS, WIKI_TABLE, ASCIIDOC, CELLS, WORDS_IN_CELLS, RECORD, WEBVTT,
    CHAT, THREAD, INLINE_REPLY, OUTLOOK, SQL, SHELL, DOCKERFILE, ORG,
]  # fmt: skip
