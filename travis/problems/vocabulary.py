"""What people call a column, where that is too many words for an attribute's declaration.

An earlier word wins over a later one. Case, accents and punctuation do not count.
"""

NAME = (
    "name customername clientname sitename storename locationname stopname company customer "
    "cust client kunde kundenname firma nom nombre nome cliente naam nazwa store shop site "
    "location stop label recipient school restaurant outlet venue branch filiale klant "
    "klient 名称 客户 客户名称 名前 название клиент имя όνομα 이름"
)
DEMAND = (
    "demand demands qty quantity orderqty orderquantity ordersize deliveryamount "
    "deliveryquantity deliveryqty amount units load profit menge bedarf nachfrage demande "
    "quantite demanda cantidad quantidade quantita domanda pallets boxes crates cases "
    "weight gewicht volume size kg score prize p q portions meals trays covers loaves "
    "pieces pcs items parcels packages cartons bags litres liters lbs tonnes ordered anzahl "
    "portionen stück kisten liefermenge bestellmenge aantal ilość poids peso repas 需求量 需求 "
    "数量 重量 需要 спрос количество вес ποσότητα ζήτηση 수량 수요"
)
OPENS = (
    "opens open opening opentime openingtime readytime ready earliest earliesttime "
    "earliestarrival earliestdelivery earlieststart windowstart windowopens windowopen "
    "windowfrom timewindowstart twstart twopen twa starttw twearly twfrom start starttime "
    "timefrom deliveryfrom deliverfrom deliverystart openfrom from early notbefore release "
    "releasetime begin von ab beginn fruhestens debut ouverture desde inicio a starts "
    "begins after noearlierthan vanaf dalle 最早时间 开始时间 左时间窗 начало"
)
CLOSES = (
    "closes close closing closetime closingtime duedate duetime due deadline latest "
    "latesttime latestarrival latestdelivery lateststart windowend windowcloses windowclose "
    "windowto timewindowend twend twclose twb endtw twlate twto end endtime timeto "
    "deliveryto deliverto deliveryend deliveryuntil deliverby openuntil to until till late "
    "notafter bis ende spatestens fin fermeture hasta b ends finish before by nolaterthan "
    "opento opentill alle 最晚时间 结束时间 右时间窗 конец"
)
X = (
    "x xcoord xcoordinate coordx coordinatex xpos posx xposition positionx locationx "
    "xkoordinate easting east rechtswert utmx 横坐标"
)
Y = (
    "y ycoord ycoordinate coordy coordinatey ypos posy yposition positiony locationy "
    "ykoordinate northing north hochwert utmy 纵坐标"
)
SERVICE = (
    "service servicetime serviceduration servicezeit unloadingtime unloading unloadtime "
    "stoptime dwelltime handlingtime duration dauer unload dwell handling onsite atstop "
    "perstop entladezeit standzeit duree duracion durata 服务时间"
)
PRODUCT = (
    "product productname producttype productgroup productnumber productno productnr productid "
    "productcode produkt produktgruppe produit producto prodotto produto 产品 製品 продукт 제품"
)
RELEASE = (
    "release releasetime releasedate released releasedat productionrelease earliestproduction "
    "earliestproductionstart productionfrom producefrom makefrom produktionab freigabe"
)
REQUIRED = (
    "required mandatory mustserve mustdeliver mustbeserved isrequired compulsory obligatory "
    "pflicht obligatoire obligatorio obbligatorio verplicht 必须 обязательно"
)
