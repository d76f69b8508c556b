package doubt

import (
	"regexp"
	"slices"
	"strings"

	"sandwich/datasets/internal/cell"
)

// What columns are called, in the languages that users' files are likeliest to be in.
//
//nolint:misspell // They are not English.
var (
	// A column with an idWord is an ID even if it repeats, as PLAYER_ID does.
	idWords = cell.NewVocabulary("id uuid guid identifier identifiant identificador kennung")
	// numberingWords follow or lead what is numbered: "case no", "patientnr", "numéro du sujet".
	numberingWords = cell.NewVocabulary("id nr no num number nummer numero nro nbr n lp index idx code seq номер ном 号 番号 编号 編號 번호")
	// rowWords are what one row is.
	rowWords = cell.NewVocabulary(`row rows rowname rownames zeile ligne fila riga rij wiersz linha line obs observation observacion beobachtung
		case cas caso fall geval record entry sample probe muestra serial sl s sr lfd laufende volg lope lop ordre orden key instant seqn fid
		objectid index idx indice no nr num number nummer numero lp unit item questionnaire fragebogen response
		номер пп наблюдение 序号 编号 編號 番号 通し番号 連番 번호 순번 연번`)
	// plainIDNames mark an ID by themselves, if no value repeats.
	plainIDNames = cell.NewVocabulary(`rownames rowname row rowid rownumber rownum unnamed0 index idx no nr num number obs observation case caseno subject patient participant respondent
		sample record serial serialno slno sno key instant seqn fid objectid userid`)
	// subjectWords are who or what is measured, perhaps more than once.
	subjectWords = cell.NewVocabulary(`subject subj sub sujet sujeto sujeito soggetto proband probandin versuchsperson vp vpn proefpersoon pp ppn koehenkilo
		patient pat pt paciente paziente pacjent pacient potilas participant participante partecipante teilnehmer deelnemer deltagare uczestnik pid sid
		respondent resp encuestado person persona personne persoon osoba individual individu individuo indiv user worker employee customer client
		student pupil schuler eleve alumno leerling child kind baby infant volunteer donor speaker listener rater judge player athlete
		animal tier dier mouse maus souris rat rata chick cow pig sheep dog horse bird fish monkey tree plant
		пациент испытуемыи участник респондент 被试 受试者 患者 被験者 参加者 환자 피험자 참가자`)
	// clusterWords are what holds several subjects or measurements.
	clusterWords = cell.NewVocabulary(`cluster block bloc bloque blok batch lot charge herd flock litter brood clutch nest cage pen tank colony family familie famille
		familia household haushalt menage hogar hh couple dyad pair twin mother dam sire school schule ecole escuela escola scuola szkola skola classroom
		teacher lecturer therapist doctor physician surgeon hospital clinic klinik hopital ward center centre zentrum centro site plot parcelle parcela
		farm village county district neighborhood neighbourhood institution inst stratum strata popu firm company store team lab laboratory study plate stimulus
		школа больница 学校 医院 病院 학교 병원`)
	// groupWords are what divides a study into a few kinds that have no order.
	groupWords = cell.NewVocabulary(`group grp gruppe groupe grupo gruppo groep grupa grupp skupina csoport ryhma grup gruppa
		treatment treat trt tx behandlung traitement tratamiento tratamento trattamento behandeling behandling leczenie therapy therapie intervention
		arm condition cond bedingung condicion condicao condizione conditie warunek category cat kategorie categorie categoria kategoria kategori
		type typ tipo soort sorte species especie espece specie variety variete variedad cultivar strain breed genotype diet dieta drug fertilizer
		method methode metodo metoda brand marke marque marca color colour farbe couleur race rasse raza ethnicity ethnic etnia religion party partei
		marital maritalstatus familienstand occupation beruf profession department dept abteilung faculty sector industry branch
		region regione regiao regio province provincia bundesland state country land pays pais city stadt ville ciudad location standort origin habitat
		season machine operator supplier
		группа лечение условие регион тип категория 组 组别 分组 組 組別 群 处理 类型 类别 地区 グループ 条件 地域 그룹 집단 군 조건 지역 유형`)
	classWords     = cell.NewVocabulary("class klasse classe clase klas")
	frequencyWords = cell.NewVocabulary(`f count counts freq frequency frequencies n num number cases fweight tally people persons respondents
		anzahl haufigkeit falle effectif effectifs nombre frequence frecuencia recuento conteo cantidad casos frequencia contagem frequenza conteggio
		aantal frequentie antal antall liczba licznosc pocet cetnost lukumaara darab gyakorisag sayi frekans
		частота количество число 频数 頻度 度数 人数 件数 次数 数量 频率 빈도 도수 인원`)
	trialsWords = cell.NewVocabulary(`total tot totals trials ntrials ntotal n size samplesize attempts attempted tries tested examined sampled exposed treated
		atrisk outof denominator enrolled sown planted inspected gesamt insgesamt gesamtzahl versuche getestet essais totale totaal totalt intentos ensayos
		tentativas tentativi pogingen razem ogolem proby celkem yhteensa osszes osszesen toplam
		всего итого попытки 总数 總數 総数 合计 合計 总计 試行数 총수 합계 전체`)
	timeWords = cell.NewVocabulary(`time t day days week weeks month months year years hour minute quarter period wave visit session trial round age date weekday
		zeit tag woche monat jahr temps jour semaine mois annee tiempo dia semana mes ano tempo giorno mese anno dag maand jaar
		время день неделя месяц год`)
	// fillerWords join the parts of a name.
	fillerWords = cell.NewVocabulary("of the de du des del der di do da van")
	// labelWords may follow what a column names: "subject name", "group code".
	labelWords = cell.NewVocabulary("name label status assignment")
)

// programsName matches what readr, pandas, R, SAS, Stata and spreadsheets call a column of row numbers.
var programsName = regexp.MustCompile(`^(?i:\.\.\.\d+|x\.\.\.\d+|unnamed[:._ ]*\d*(?:\.\d+)*|x\.\d+|_+n_*|_obs_|\$?casenum|__index_level_\d+__|level_0|_c0|#|№|n[°º]\.?|№ ?п/п)$`)

// placeholder matches a name that a program gives by position, which may be any column's.
var placeholder = regexp.MustCompile(`^(?i:x|v|var|col|column|field|spalte|colonne|columna)[ _]*[01]?$`)

// names reports whether a name is one of the known words, apart from what only
// numbers or labels it: "patientnr" and "Subject name" are.
func names(name string, known ...cell.Vocabulary) bool {
	var rest []string
	for _, word := range cell.Words(name) {
		if !numberingWords[word] && !fillerWords[word] && !labelWords[word] {
			rest = append(rest, word)
		}
	}
	joined := strings.Join(rest, "")
	isKnown := func(word string) bool {
		return slices.ContainsFunc(known, func(v cell.Vocabulary) bool { return v[word] })
	}
	if isKnown(joined) {
		return true
	}
	for suffix := range numberingWords {
		// German and Dutch put a link between the two: Patientennummer.
		if head, ok := strings.CutSuffix(joined, suffix); ok && len(suffix) > 1 && len(head) > 1 && (isKnown(head) || isKnown(strings.TrimSuffix(head, "en")) || isKnown(strings.TrimSuffix(head, "s"))) {
			return true
		}
	}
	return false
}

// endsWith reports whether a name's last word, as in "treatment group" or "Versuchsgruppe", is one of the words.
func endsWith(name string, known cell.Vocabulary) bool {
	// A shorter ending than this turns up by chance, as "arm" does in "alarm".
	const shortestEnding = 5
	words := slices.DeleteFunc(cell.Words(name), func(word string) bool { return numberingWords[word] || labelWords[word] })
	if len(words) == 0 {
		return false
	}
	last := words[len(words)-1]
	for at := range last {
		if known[last[at:]] && (at == 0 || len(last)-at >= shortestEnding) {
			return true
		}
	}
	return false
}

func isCalledID(name string) bool {
	words := cell.Words(name)
	return len(words) > 0 && (idWords[words[0]] || idWords[words[len(words)-1]])
}

// numbered matches a name that ends, or is led, by a word for a number that is given rather than counted.
var numbered = regexp.MustCompile(`(?:nr|nummer|numero|(?:row|user|object|case|subj|subject|pat|patient)(?:id|no|num)|\bf?id| no| num|number|slno|号|號|번호)$|^(?:nr|numero|номер) `)

func isNumbered(name string) bool { return numbered.MatchString(strings.Join(cell.Words(name), " ")) }
