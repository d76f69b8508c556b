package datasets_test

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"

	"sandwich/datasets"
)

func encodedFile(t *testing.T, encoding, words string) string {
	t.Helper()
	page, err := htmlindex.Get(encoding)
	if err != nil {
		t.Fatal(err)
	}
	file, err := page.NewEncoder().String(columnOf("w", words))
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestCodePages(t *testing.T) {
	for encoding, samples := range map[string][]string{
		"windows-1252": {"Zürich Genève Neuchâtel", "niño señora Bogotá", "São_Paulo não coração", "Malmö Århus Tromsø", "très_élevé faible à_côté", "12°C 5µg m² €", "Größe weiß", "città però", "café thé", "ÉTÉ HIVER", "l’été d’août", "Þór Reykjavík"},
		"windows-1250": {"Łódź Kraków Gdańsk", "mężczyzna kobieta", "muž žena Plzeň Třebíč", "Győr Pécs nő férfi", "Košice Žilina ľudia", "Čakovec Đakovo Šibenik muškarac Požega", "Braşov Piteşti Bacău"},
		"windows-1251": {"да нет", "мужской женский", "Москва Казань Пермь", "Київ Львів", "КОНТРОЛЬ ОПЫТ", "София Пловдив", "группа_А группа_Б"},
		"gbk":          {"男 女 女 女 女", "北京 上海 广州", "对照组 实验组", "是 否", "槽禾篙净", "苹果 香蕉 橘子", "东部 西部 北部", "高 中 低"},
		"shift_jis":    {"男性 女性", "東京 大阪 札幌", "はい いいえ", "リンゴ バナナ", "対照群 実験群", "東 西 北", "ﾄｳｷｮｳ ｵｵｻｶ ｻｯﾎﾟﾛ"},
		"euc-kr":       {"남자 여자", "서울 부산 대구", "예 아니오", "대조군 실험군", "사과 바나나 포도", "동부 서부 북부", "높음 낮음 보통"},
	} {
		for _, words := range samples {
			table := read(t, encodedFile(t, encoding, words), options{})
			want := "w:category=" + strings.NewReplacer(" ", ",", "_", " ").Replace(words)
			if got := cellsOf(table); got != want || !table.Reading.EncodingGuessed {
				t.Errorf("%s was read as %s, %s, with candidates %v", words, table.Reading.Encoding, got, table.Reading.EncodingCandidates)
			}
		}
	}
}

func TestCloseGuessPreviewsItsRivals(t *testing.T) {
	file := encodedFile(t, "windows-1250", "noć dan noć")
	table := read(t, file, options{})
	right := datasets.EncodingCandidate{Encoding: "windows-1250", Preview: "noć"}
	if !slices.Contains(table.Reading.EncodingCandidates, right) || !strings.Contains(table.Notes[0], `windows-1250 gives "noć"`) {
		t.Errorf("candidates %v, and notes %q", table.Reading.EncodingCandidates, table.Notes)
	}
	if sure := read(t, encodedFile(t, "windows-1251", "Москва Казань Пермь"), options{}); sure.Reading.EncodingCandidates != nil {
		t.Errorf("a clear case has the candidates %v", sure.Reading.EncodingCandidates)
	}
}
