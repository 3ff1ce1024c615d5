//! Extended grapheme clusters (UAX #29), spelled in plain IR nodes. `GBn` are the annex's rules.

use std::sync::LazyLock;

use polyrex_ir::{Assertion, BehindOrder, CharSet, Direction, Greed, Node, Span};
use polyrex_unicode::{binary_property, enumerated_property};

/// The sets that the rules speak of.
struct Classes {
    /// Control, CR and LF.
    control: CharSet,
    not_control: CharSet,
    prepend: CharSet,
    /// Extend, ZWJ and SpacingMark: what never starts a cluster after a base.
    trailing: CharSet,
    extend: CharSet,
    pictograph: CharSet,
    regional: CharSet,
    l: CharSet,
    v: CharSet,
    t: CharSet,
    lv: CharSet,
    lvt: CharSet,
    consonant: CharSet,
    linker: CharSet,
    conjunct_extend: CharSet,
}

static CLASSES: LazyLock<Classes> = LazyLock::new(|| {
    let values = |property: &str, names: &[&str]| -> CharSet {
        names.iter().filter_map(|name| enumerated_property(property)?.value(name)).collect()
    };
    let control = values("GCB", &["Control", "CR", "LF"]);
    Classes {
        not_control: control.complement(),
        control,
        prepend: values("GCB", &["Prepend"]),
        trailing: values("GCB", &["Extend", "ZWJ", "SpacingMark"]),
        extend: values("GCB", &["Extend"]),
        pictograph: binary_property("Extended_Pictographic").unwrap_or_default(),
        regional: values("GCB", &["Regional_Indicator"]),
        l: values("GCB", &["L"]),
        v: values("GCB", &["V"]),
        t: values("GCB", &["T"]),
        lv: values("GCB", &["LV"]),
        lvt: values("GCB", &["LVT"]),
        consonant: values("InCB", &["Consonant"]),
        linker: values("InCB", &["Linker"]),
        conjunct_extend: values("InCB", &["Extend"]),
    }
});

/// What a dialect should charge for each [`cluster`] or [`boundary`], in bytes.
pub const COST: usize = 8 << 10;

/// One cluster, as if the text began here, never given back in part (`\X`).
pub fn cluster(span: Span) -> Node {
    let (s, c) = (Speller(span), &*CLASSES);
    let conjunct =
        s.all([s.set(&c.consonant), s.star(s.all([s.conjunct_joint(), s.set(&c.consonant)]))]);
    cluster_with(s, s.regional_pair(), Some(conjunct))
}

/// One cluster by the rules before GB9c, which joins Indic consonants. Regional indicators pair up
/// from the start of their run, even if that lies before the cluster.
pub fn cluster_without_conjuncts(span: Span) -> Node {
    let (s, c) = (Speller(span), &*CLASSES);
    let is_first =
        Node::look(Direction::Behind(BehindOrder::Backwards), false, s.odd_regionals(), span);
    cluster_with(s, s.all([s.set(&c.regional), is_first, s.set(&c.regional)]), None)
}

fn cluster_with(s: Speller, flag: Node, conjunct: Option<Node>) -> Node {
    let (span, c) = (s.0, &*CLASSES);
    let vowels = s.any([
        s.all([s.set(&c.v), s.many(&c.v)]),
        s.all([s.set(&c.lv), s.many(&c.v)]),
        s.set(&c.lvt),
    ]);
    let cores = [
        s.all([s.many(&c.l), vowels, s.many(&c.t)]),
        s.all([s.set(&c.l), s.many(&c.l)]),
        s.all([s.set(&c.t), s.many(&c.t)]),
        flag,
        s.all([s.set(&c.pictograph), s.star(s.all([s.emoji_joint(), s.set(&c.pictograph)]))]),
    ];
    let core = s.any(cores.into_iter().chain(conjunct).chain([s.set(&c.not_control)]));
    let ordinary = s.all([s.many(&c.prepend), core, s.many(&c.trailing)]);
    Node::atomic(s.any([s.all([s.char('\r'), s.char('\n')]), s.set(&c.control), ordinary]), span)
}

/// The text up to the next [`boundary`]. It differs from [`cluster`] only when it starts inside a
/// cluster, such as between the two halves of a flag. It costs as much as both.
pub fn rest_of_cluster(span: Span) -> Node {
    let (s, c) = (Speller(span), &*CLASSES);
    let joined = s.all([Node::lookahead(true, boundary(span), span), s.set(&CharSet::all())]);
    let in_context = s.all([s.any([s.set(&c.regional), s.set(&c.trailing)]), s.star(joined)]);
    Node::atomic(s.any([in_context, cluster(span)]), span)
}

/// A position that is not inside a cluster (`\b{g}`). Both ends of any text count.
pub fn boundary(span: Span) -> Node {
    let (s, c) = (Speller(span), &*CLASSES);
    let joined = [
        (s.all([s.set(&c.consonant), s.conjunct_joint()]), s.set(&c.consonant)), // GB9c
        (s.all([s.set(&c.pictograph), s.emoji_joint()]), s.set(&c.pictograph)),  // GB11
        (s.odd_regionals(), s.set(&c.regional)),                                 // GB12, GB13
    ];
    // The next character is the cheaper test, so it comes first.
    let inside = neighbours(s).into_iter().chain(joined).map(|(before, after)| {
        s.all([Node::lookahead(false, after, span), Node::lookbehind(false, before, span)])
    });
    Node::lookahead(true, s.any(inside), span)
}

/// Two characters that would be in one cluster if the text began with them.
pub fn joined_pair(span: Span) -> Node {
    let s = Speller(span);
    s.any(neighbours(s).into_iter().map(|pair| s.all([pair.0, pair.1])).chain([s.regional_pair()]))
}

/// The characters that stay together whatever comes before them.
fn neighbours(s: Speller) -> [(Node, Node); 6] {
    let c = &*CLASSES;
    let either = |sets: &[&CharSet]| s.any(sets.iter().map(|set| s.set(set)));
    [
        (s.char('\r'), s.char('\n')),                        // GB3
        (s.set(&c.l), either(&[&c.l, &c.v, &c.lv, &c.lvt])), // GB6
        (either(&[&c.lv, &c.v]), either(&[&c.v, &c.t])),     // GB7
        (either(&[&c.lvt, &c.t]), s.set(&c.t)),              // GB8
        (s.set(&c.not_control), s.set(&c.trailing)),         // GB9, GB9a
        (s.set(&c.prepend), s.set(&c.not_control)),          // GB9b
    ]
}

/// Builds nodes that all have one span.
#[derive(Clone, Copy)]
struct Speller(Span);

impl Speller {
    fn char(self, c: char) -> Node {
        Node::char(c, self.0)
    }

    fn set(self, set: &CharSet) -> Node {
        Node::set(set.clone(), self.0)
    }

    fn star(self, body: Node) -> Node {
        Node::repeat(body, 0, None, Greed::Greedy, self.0)
    }

    fn many(self, set: &CharSet) -> Node {
        self.star(self.set(set))
    }

    fn all(self, nodes: impl IntoIterator<Item = Node>) -> Node {
        Node::concat(Vec::from_iter(nodes), self.0)
    }

    fn any(self, nodes: impl IntoIterator<Item = Node>) -> Node {
        Node::alternation(Vec::from_iter(nodes), self.0)
    }

    fn regional_pair(self) -> Node {
        self.all([self.set(&CLASSES.regional), self.set(&CLASSES.regional)])
    }

    /// A whole run of regional indicators, of odd length.
    fn odd_regionals(self) -> Node {
        let start = Node::assertion(Assertion::TextStart, self.0);
        let before = self.any([start, self.set(&CLASSES.regional.complement())]);
        self.all([before, self.star(self.regional_pair()), self.set(&CLASSES.regional)])
    }

    /// What joins two pictographs.
    fn emoji_joint(self) -> Node {
        self.all([self.many(&CLASSES.extend), self.char('\u{200D}')])
    }

    /// What joins two consonants: marks, of which at least one is a linker.
    fn conjunct_joint(self) -> Node {
        let marks = || self.many(&CLASSES.conjunct_extend);
        let linked = self.all([self.set(&CLASSES.linker), marks()]);
        self.all([marks(), Node::repeat(linked, 1, None, Greed::Greedy, self.0)])
    }
}
