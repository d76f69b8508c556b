package charset

import (
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/unicode/norm"
)

// codePage is an encoding that can be recognised, with the languages written in it.
type codePage struct {
	name     string
	encoding encoding.Encoding
	twoByte  bool
	// prior is a log probability. Windows-1252 is by far the commonest.
	prior     float64
	languages []language
}

var codePages = []codePage{
	{"windows-1252", charmap.Windows1252, false, 0, alphabets("éèàçêôîûâùëïœ", "üäöß", "áéíóñúü", "ãçáéíóõêâôúà", "àèéòùì", "äöåé", "øæåé", "áðíóþéúæöý", "ëéïèö")},
	{"windows-1250", charmap.Windows1250, false, -2.5, alphabets("łęąóżśćńź", "íáéěýřčšžůúňťď", "áíčýéšžľúťôňäďóĺŕ", "éáöóőüíúű", "ăşţîâ", "čšžćđ", "üäöß")},
	{"windows-1251", charmap.Windows1251, false, -2.5, alphabets("оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё", "оаниівтерслкудмпязьбгчйхцжюшїєщфґ", "аоеинтрсвлкдпмзъяугбчјцжшщйхфюњљћђџ")},
	{"gbk", simplifiedchinese.GBK, true, -2.5, []language{chinese}},
	{"shift_jis", japanese.ShiftJIS, true, -2.5, []language{japaneseText, halfWidthKana}},
	{"euc-kr", korean.EUCKR, true, -2.5, []language{koreanText}},
}

// language gives the probability of a letter that is not ASCII, or 0 if it is foreign.
type language func(r rune) float64

// alphabets takes each language's letters, commonest first.
func alphabets(lists ...string) (languages []language) {
	for _, list := range lists {
		letters := []rune(list)
		languages = append(languages, func(r rune) float64 {
			// The shares fall evenly with the rank, and add up to 1.
			if n, rank := len(letters), slices.Index(letters, unicode.ToLower(r)); rank >= 0 {
				return 2 * float64(n-rank) / float64(n*(n+1))
			}
			return 0
		})
	}
	return languages
}

// The commonest characters in prose and in tables. GBK and EUC-KR use the same
// bytes for their everyday characters, so only these can tell the two apart.
const (
	commonHanzi = "的一是不了在人有我他这个们中来上大为和国地到以说时要就出会可也你对生能而子那得于着下自之年过发后作里用道行所然家种事成方" +
		"多经么去法学如都同现当没动面起看定天分还进好小部其些主样理心本前开但因只从想实日军者意无力它与长把机十民第公此已工使情明" +
		"性知全三又关点正业外将两高间由问很最重并物手应向头文体政美相见被利什二等产或新己制身果加西月话合回特代内信表化老给世位次" +
		"度门任常先海通教儿原东声提立及比员解水名真论处走义各入几口认条平系气题活更别打女变四神总何电数安少报才结反受目太量再感建" +
		"务做接必场件计管期市直资命山金指许统区保至形社便空决治展马科司五基书非则白界达光放强即难且权思王完设式色路记南品住告类求" +
		"据程北边死张该交规万取格望术领共确传师观清今切院识带导争运风步改收根干造言联持组每济车亲极林服快办议元英士证近失转夫令准" +
		"布始存未远台单具字爱流备连调深商算质团集百需价花华城石级整府离况请技际约示复病息究线官火精满支视消越器容照须九增研写称企" +
		"八功包片史委查轻易早除农装广显李标图六念引历首医局专费号另周较注语考落青选列红响推参古众构房半节土投案黑维致陈足态护七兴" +
		"验责营星章音志底站严例防族供效续施留型料终答绝察京段依批群项按河米围江织双客境举阳户低男龄姓额率均编序售销温剂疗患血压药" +
		"省县州否良优差甲乙丙春夏秋冬季班绩试测值订购津湖"
	commonHangul = "이다는의에을하고가지기로사한서은리도를자대시인어수나정일아부상적국있전해구라제스그주보들으성만장과요여원소동학화게것우문" +
		"계경년내면거위마신생관공유했비연무중조미세방치모실개용되선회진교오물발트간할분결않행저업체명말없니각단당러영야통안터식금" +
		"산드재입음민심운현려력호작르법점때종합감반역두데습속매출남북울천광강령별름번월격량액률평균총품객집료처군험약병환혈압키몸" +
		"판온측값형류급등색예네녀직팀청충포창양복불차초최층항후활목노농독봉본석설순승십언엄열외육응임접족준증질참책철축취타탄태택" +
		"토투특파편표피필함향혼확황효휴"
)

// share spreads a probability evenly over a list of characters.
func share(probability float64, list string) float64 {
	return probability / float64(utf8.RuneCountInString(list))
}

// leadByte returns the first byte of a character in an encoding, if its second is in the standard's first range.
func leadByte(in encoding.Encoding, r rune, lowestTrail byte) byte {
	if code, err := in.NewEncoder().String(string(r)); err == nil && len(code) == 2 && code[1] >= lowestTrail {
		return code[0]
	}
	return 0
}

// Each national standard lists its everyday characters first. The figures
// below are a range's share of text, over the number of characters in it.

func chinese(r rune) float64 {
	switch lead := leadByte(simplifiedchinese.GBK, r, 0xa1); {
	case !unicode.Is(unicode.Han, r):
		return 0
	case strings.ContainsRune(commonHanzi, r):
		return share(0.75, commonHanzi)
	case lead >= 0xb0 && lead <= 0xd7:
		return 0.23 / 3100
	default:
		return 0.02 / 17_000
	}
}

func japaneseText(r rune) float64 {
	switch lead := leadByte(japanese.ShiftJIS, r, 0); {
	case r >= 'ぁ' && r <= 'ー', r == '々':
		return 0.4 / 170
	case r >= 'ｦ' && r <= 'ﾟ':
		return 0.02 / 58
	case !unicode.Is(unicode.Han, r):
		return 0
	case lead >= 0x88 && lead <= 0x98:
		return 0.57 / 2965
	default:
		return 0.01 / 3400
	}
}

// halfWidthKana is how older Japanese systems write names.
func halfWidthKana(r rune) float64 {
	if r >= 'ｦ' && r <= 'ﾟ' {
		return 0.3 / 58
	}
	return 0.7 * japaneseText(r)
}

func koreanText(r rune) float64 {
	switch lead := leadByte(korean.EUCKR, r, 0xa1); {
	case strings.ContainsRune(commonHangul, r):
		return share(0.85, commonHangul)
	case lead >= 0xb0 && lead <= 0xc8:
		return 0.14 / 2100
	case unicode.In(r, unicode.Han, unicode.Hangul):
		return 0.005 / 13_000
	default:
		return 0
	}
}

// Log probabilities that all languages share.
const (
	asciiLetter = -3
	usualSign   = -5
	// foreignLetter is a Latin letter of another language, as in a name.
	foreignLetter = -8
	nonsense      = -16
	// These are paid on top: for a capital or a sign inside a word, a change of
	// script without a space, and an accented letter after another.
	oddCase, changeOfScript, secondAccent = -5, -6, -2.5
	unsayable                             = -3.5
)

const usualSigns = "°µ€£§±²³×½¼¾–—‘’“”„«»…•·©®™ºª№¿¡‰\u00a0\u3000、。，（）：％℃～・「」"

// logProbability says how much like words of a language some fields are.
func logProbability(fields []string, probability language) (sum float64) {
	isLatin := func(r rune) bool { return unicode.Is(unicode.Latin, r) }
	for _, field := range fields {
		var previous, beforeThat rune
		for _, r := range field {
			switch {
			case r < utf8.RuneSelf:
				sum += asciiLetter
			case strings.ContainsRune(usualSigns, r):
				sum += usualSign
			case probability(r) > 0:
				sum += math.Log(probability(r))
			case isLatin(r):
				sum += foreignLetter
			default:
				sum += nonsense
			}
			switch isLetter := unicode.IsLetter(r); {
			case !isLetter || r < utf8.RuneSelf && previous < utf8.RuneSelf:
			case !unicode.IsLetter(previous):
				if unicode.IsLetter(beforeThat) && previous >= utf8.RuneSelf && !strings.ContainsRune("’–—·\u00a0\u3000、。，（）：・～", previous) {
					sum += oddCase
				}
			case isLatin(r) != isLatin(previous):
				sum += changeOfScript
			case unicode.IsUpper(r) && unicode.IsLower(previous), unicode.IsLower(r) && unicode.IsUpper(previous) && unicode.IsUpper(beforeThat):
				sum += oddCase
			case isLatin(r) && r >= utf8.RuneSelf && previous >= utf8.RuneSelf:
				sum += secondAccent
			}
			if previous >= utf8.RuneSelf && isLatin(previous) && isUnsayable(beforeThat, previous, r) {
				sum += unsayable
			}
			previous, beforeThat = r, previous
		}
	}
	return sum
}

// isUnsayable judges an accented letter by its neighbours. Windows-1250 and
// 1252 often have a consonant and a vowel at one byte, as č and è are.
func isUnsayable(before, letter, after rune) bool {
	isVowel := func(r rune) bool {
		return strings.ContainsRune("aeiouyæœø", []rune(norm.NFD.String(string(unicode.ToLower(r))))[0])
	}
	switch {
	case !unicode.IsLetter(after):
		return false
	case letter == 'õ':
		return after != 'e'
	case letter == 'ì', letter == 'ò', letter == 'ù':
		// Italian and French have these only at the end of a word.
		return true
	default:
		return unicode.IsLetter(before) && isVowel(before) == isVowel(letter) && isVowel(after) == isVowel(letter)
	}
}
