"""The English words whose part of speech is known. A word that is not here gets a plain phrase, never a wrong one."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


PREPOSITIONS = _words("""
about above across after against along among around as at before behind below beneath beside between beyond by during
for from in inside into near of off on onto outside over per since than through to toward towards under until upon via
with within without
""")
DETERMINERS = _words("a an the no any some only all each every its same own more less fewer many")
MODALS = _words("can may must will should")

#: In the base form. With an -s, a label takes them for verbs.
VERBS = _words("""
abut accept accompany achieve acquire activate adapt add adjoin admire admit adopt advise affect agree allow annotate
announce appear apply appoint approve arrive ask assess assign assist attach attend attract become begin believe belong
bind border borrow bring build buy carry catalyse catalyze cite collaborate collect come communicate compete complement
compose comprise concern conform connect consist constrain consume contain continue contradict contribute convert
correspond create define deliver denote depend depict derive describe destroy detect determine develop die differ
direct disagree discover discuss dislike distribute dominate drink drive earn eat edit employ enable encode endorse
enjoy enrol enroll enter establish evaluate exceed exclude execute exist expire explain express extend feed finish flow
fly follow found get give go govern graduate grow happen hate have help hire identify illustrate implement imply import
include indicate induce infect inform inhabit inherit inhibit inspire interact intersect introduce invent invest invoke
involve join keep kill know lack learn leave lend lie like listen live lose love maintain make manage manufacture marry
meet mention modify need negotiate obey observe occupy occur offer operate oppose organise organize originate overlap
oversee own participate pay perform pertain portray possess practise precede prefer prevent produce promote propose
protect provide publish qualify reach read receive recognise recognize recommend refer regulate reject relate rely
remove replace represent require resemble reside respond retire revise satisfy see seek sell send serve shoot sing sit
sleep smoke solve speak specialise specialize specify spend stand succeed suffer supersede supervise surround survive
take teach tell treat trust undergo understand use verify wear weigh win worship write
""")
#: Verbs whose form with -s is as often a plural noun: "reports to" is a verb, and "reports" a noun.
ALSO_NOUNS = _words("""
act address answer attack award base block call cause change charge check claim close coach comment contact control
cost cover cross design display end enter export face feature fight focus form fund guide handle head hold host
influence issue land last lead link list look map mark match measure mentor move name open order override pass place
plan play point present process project purchase rank rate record reference release rent report request research result
return review ride rule run sail sample seat share ship show sign sponsor star start state stay step stop store study
supply support talk target test touch track trade train transfer travel trigger turn view visit vote watch work
""")
#: As a whole label, these are verbs all the same.
ALONE_VERBS = _words("""
attack block cause control cover cross enter fund handle hold host influence lead manage override play ride rule run
star study supply support touch train trigger visit watch
""")
#: As a whole label, these may be either: X sponsors Y, or the sponsors of X include Y.
DOUBTFUL = _words("coaches designs guides heads judges mentors reviews sponsors targets tests")
#: What can be followed by a number.
MEASURING = _words("cost earn last measure seat sleep weigh")
#: By the base form: the past and the participle.
IRREGULAR = {
    base: (past, participle)
    for base, past, participle in (
        each.split("/")
        for each in _words("""
bear/bore/born become/became/become begin/began/begun bind/bound/bound bring/brought/brought build/built/built
buy/bought/bought choose/chose/chosen come/came/come draw/drew/drawn drink/drank/drunk drive/drove/driven eat/ate/eaten
feed/fed/fed fight/fought/fought fly/flew/flown get/got/got give/gave/given go/went/gone grow/grew/grown hold/held/held
keep/kept/kept know/knew/known lead/led/led leave/left/left lend/lent/lent lose/lost/lost make/made/made meet/met/met
oversee/oversaw/overseen pay/paid/paid ride/rode/ridden see/saw/seen sell/sold/sold send/sent/sent show/showed/shown
sing/sang/sung speak/spoke/spoken spend/spent/spent split/split/split take/took/taken teach/taught/taught
tell/told/told wear/wore/worn win/won/won write/wrote/written
""")
    )
}
#: Before a preposition these are the past, as in "died in", and no passive, as "located in" is.
ACTIVE_PASTS = _words("""
acted appeared arrived belonged churned collaborated competed contributed defaulted died emigrated expired failed
flourished fought graduated happened immigrated joined left lived moved occurred originated participated passed played
reported resided resigned responded sailed served starred stayed studied survived traveled travelled voted worked
""")
#: Participles of what happened once: "was born in".
EVENTS = _words("""
acquired added awarded beatified born built canonized composed created designed directed discovered dissolved edited
educated established filmed formed founded hired invented killed launched merged modified opened ordered painted
produced published purchased recorded registered released shipped signed split updated written
""")

ADJECTIVES = _words("""
able absent active adjacent afraid akin alcoholic alive analogous ancient annual applicable aquatic automatic available
aware bad basic big bitter black blind blue brown busy capable central cheap cheesy civil classical clean clinical
close cold commercial common compatible complete complex crazy creamy crispy critical crunchy cultural current daily
dark dead deaf deep delicate dependent different difficult digital direct disjoint distinct domestic dry early easy
edible electric eligible empty endemic equal equivalent essential ethnic exempt expensive external extinct false famous
fast female final financial first fit fond foreign formal former fragile free fresh friendly full geographic global
good gray great green grey halal happy hard healthy heavy high historical honorary hot human identical ill illegal
important inactive independent indoor industrial internal international invalid kosher large last late left legal light
local long loud low main major male mandatory manual married medical medium mild military minor mixed mobile moderate
modern monthly musical national native natural negative new next noble normal obsolete official offline old online open
optional orange organic original outdoor overdue parallel permanent personal physical political poor popular positive
possible pregnant present previous primary prior private professional proud public purple rare ready real red regular
relevant religious remote responsible rich right rural safe salty same seasonal second secondary secret senior short
sick similar simple single slow small smart social soft solid sour special spicy stable strong subject subordinate
suitable sweet tall technical temporary thick thin third total toxic true unique urban urgent valid vegan vegetarian
visible warm waterproof weak weekly wet white wide wild wireless yellow young
""")
#: As the label of a class, these are nouns.
NOUN_LIKE = _words("female human male musical native noble professional senior single vegan vegetarian official")
ADJECTIVE_ENDINGS = ("ous", "ful", "less", "ible", "able", "genic", "proof")

#: A flag with such a name says what its subject is. Any other noun might as well say what it has.
PERSONS = _words("""
accountant actor adult advisor agent ancestor antagonist architect artist assistant astronomer athlete aunt author boss
boy brother candidate captain chairman chemist child citizen client coach colleague commander composer contractor
cousin creator customer daughter dean descendant designer developer director doctor donor driver editor emperor
employee employer enemy engineer expert farmer father founder friend girl graduate grandchild grandfather grandmother
grandparent guest historian husband intern judge king lawyer leader lecturer man manager mathematician mayor member
mentor minister monarch mother musician neighbor neighbour nephew niece nurse officer owner painter parent partner
patient performer person philosopher physician physicist pilot player poet politician president priest prince producer
professor prophet publisher pupil queen rep representative researcher resident ruler saint scholar scientist sibling
singer sister smoker soldier son speaker specialist spouse student subscriber supervisor supplier teacher thinker
trainer uncle user vendor veteran visitor volunteer wife winner woman worker writer
""")
NOUNS = (
    PERSONS
    | ALSO_NOUNS
    | _words("""
accident account activity actress adapter age agency aircraft airline airport album alcohol alias amount angel animal
anthem apartment app appetizer apple applicant area arm army article assay asset atom attribute bag balance ball band
bank bar barrel basis bathroom battle bay beach bean bear bed bedroom beef belief berry bicycle bike bill bird birth
birthplace blog board boat body bond bone bonus book border bottle box branch brand bread breakfast breed bridge
broadcast budget bus business butter cabinet cable cake camera campus canal cancer capacity capital car card career
case castle cat category cell center centre cereal certificate chain chair channel chapter character cheese chemical
chicken chocolate church circuit citation city class climate club coast coat code coffee coin collection college colony
color colour column combatant comedy committee community company competition component compound computer concept
concert condition conference conflict content context continent contract cooperative corporation cost cottage council
country county course court cow credential credit crime crop cuisine culture cup currency cycle dairy dance database
dataset date day deadline deal death decade deck degree department depth description desert desk dessert device diet
dinner dinosaur discipline discount disease dish district division doctrine document dog domain door dress drink drug
duty effect egg election element email empire engine entity entry episode era error ethnicity event exam example
expense fabric facility factor factory family farm feature fee festival field figure file film fish flag flavor flavour
fleet flight floor flower food forest format frequency fruit function fund fungus galaxy gallery game garden gas gender
gene genome genre genus gift glass goal god government grade grain grant grape ground group guitar habitat hall ham
harbor harbour heart height herb highway hill history hobby holiday home hometown honor honour hormone horse hospital
hotel hour house idea ideology image incident index individual industry ingredient input insect institute instrument
interest inventory invoice iron island item jacket job journal juice kernel key keyword kind kingdom kitchen lab label
laboratory lake lamp language laptop law layer league lecture lemon length lesson letter level library licence license
life line lion load loan location lunch machine magazine mammal market material meal meat medal memory menu message
metal method metric mineral minute mission mode model molecule monastery month monument moon motor mountain movie
muscle museum mushroom nation nationality network newspaper node note novel number nut object ocean office oil olive
onion opening opera orbit organ origin output package page palace paper paragraph park part party pasta path pattern
peak pepper period permit pet phase phone photo phylum picture piece pipe pizza plane planet plant plate platform
playlist poem policy pool port post poster potato predecessor price printer prison prize problem product profession
program programme property protein province purpose quality quantity quarter question race radio railway range reason
receipt receptor recipe region relative religion reptile resort resource restaurant revenue reward rice ring risk river
road rock rocket role room route row runway salad salary sale salt sandwich satellite sauce sausage scale school score
screen sculpture sea seafood season section sector seed segment seminar sensor sentence series server service set shape
sheet shelf shirt shoe shop show side site size skill slot snack sofa song sort sound soup source space species speed
spice spirit sport stadium stage standard station status steel stock stone storey story strain stream street structure
style subclass subgenre subject subregion subsidiary substance successor sugar surface symbol symptom synonym system
table tag task taste tax tea team technique technology temple tenant term territory text theater theatre theme theory
thing ticket time tissue title tomato tool top topic topping tour tournament tower town toy track trail tree trial
tribe tributary trip truck tunnel type unit university valley value variety vegetable vehicle venue version video
village vineyard vintage virus voice volume wall war warehouse water wave way weapon weather website week weight wheel
width window wine winery wood word workshop world year zone
""")
)
NOUN_ENDINGS = (
    *("tion", "sion", "ment", "ness", "ity", "ship", "ance", "ence", "ency", "ancy", "ism", "ist", "ology", "ician"),
    *("ture", "ing", "graphy", "hood"),
)
#: Nouns that are not counted.
MASS = _words("""
advice athletics beer cinematography content data editing education equipment evidence experience food furniture
information knowledge milk money music news parking research software staff stock sugar training water wifi wine
""")
#: "Member of a party" is a kind of membership, while "place of birth" is a kind of place.
BELONGING = _words("member part instance subclass citizen student alumnus native resident type kind")
IRREGULAR_PLURALS = dict(
    each.split("/")
    for each in _words("""
aircraft/aircraft alumnus/alumni analysis/analyses basis/bases child/children criterion/criteria diagnosis/diagnoses
fish/fish foot/feet genus/genera grandchild/grandchildren half/halves hero/heroes knife/knives leaf/leaves life/lives
mouse/mice offspring/offspring person/people phylum/phyla potato/potatoes series/series sheep/sheep
shelf/shelves species/species taxon/taxa thesis/theses tomato/tomatoes tooth/teeth volcano/volcanoes wife/wives
wolf/wolves monarch/monarchs epoch/epochs patriarch/patriarchs human/humans german/germans roman/romans
""")
)
#: They keep their capital, even where a name such as speaksFrench has lost it.
PROPER = _words("""
african american arabic asian australian british canadian catholic chinese christian dutch english european french
german greek hebrew indian irish islamic italian japanese jewish korean latin mexican muslim portuguese roman russian
scottish spanish swedish swiss wikidata wikipedia
""")
