//! The few words whose meaning the lenient rule must know. All are in lower case.

use foldhash::HashSet;
use std::sync::LazyLock;

type List = LazyLock<HashSet<&'static str>>;

static REQUESTS: List = LazyLock::new(|| {
    "enter input type give please press hit insert provide choose select \
     введите ввести нажмите введіть натисніть geben gib eingeben eingabe bitte drücken drücke \
     entrez entrer saisissez saisir tapez donnez appuyez ingrese ingresa introduce introduzca escribe \
     escriba presione presiona pulse pulsa digite introduza insira informe escreva pressione prima \
     inserisci inserire premi podaj wpisz naciśnij girin giriniz nhập masukkan أدخل ادخل"
        .split_whitespace()
        .collect()
});
/// With one of these, a sentence no longer states its value.
static DOUBTS: List = LazyLock::new(|| {
    "not no non never neither nor or either maybe perhaps cannot isnt wrong incorrect false except \
     unless nan inf infinity не нет ні или або чи nicht kein keine oder pas ou não nao ni nie nem niet \
     geen değil không tidak bukan لا ليس غير"
        .split_whitespace()
        .collect()
});
static SIGNS: List = LazyLock::new(|| {
    "minus negative минус мінус moins menos meno negativ"
        .split_whitespace()
        .collect()
});
/// A value follows each of these.
static LINKS: List = LazyLock::new(|| {
    "is are was equals ist sind est es son é è jest равна равно равен это"
        .split_whitespace()
        .collect()
});

/// Scripts without spaces have their words inside longer runs of letters.
fn has_any(word: &str, parts: &[&str]) -> bool {
    !word.is_ascii() && parts.iter().any(|part| word.contains(part))
}

pub(super) fn is_request(word: &str) -> bool {
    REQUESTS.contains(word) || has_any(word, &["输入", "輸入", "请", "請", "入力", "입력"])
}

pub(super) fn is_doubt(word: &str) -> bool {
    DOUBTS.contains(word)
        || word.ends_with("n't")
        || has_any(
            word,
            &[
                "n’t",
                "不",
                "非",
                "没",
                "沒",
                "或",
                "ない",
                "ません",
                "아니",
                "아닙",
            ],
        )
}

pub(super) fn is_sign(word: &str) -> bool {
    SIGNS.contains(word) || word.ends_with(['负', '負'])
}

pub(super) fn is_link(word: &str) -> bool {
    LINKS.contains(word) || word.ends_with(['是', '为', '為'])
}
