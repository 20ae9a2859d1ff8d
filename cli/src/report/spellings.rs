//! Finds out which names are those of one file.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use super::source::Sources;

/// Leaves out `./` and `x/../`, as the runtime does when it compares places.
pub fn plain(path: &str) -> Cow<'_, str> {
    if !path.contains("./") && !path.contains("//") {
        return path.into();
    }
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    (if path.starts_with('/') { "/" } else { "" }.to_owned() + &parts.join("/")).into()
}

/// Pairs each whole path, as a symboliser gives it, with the relative name that the compiler was given
/// for the same file. The sources decide where they can. Otherwise the name has to be the end of that
/// path, and of no other.
pub fn relative_twins<'a>(
    names: &BTreeSet<&'a str>,
    sources: &Sources,
) -> impl Iterator<Item = (&'a str, &'a str)> {
    let last_part = |name: &'a str| name.rsplit('/').next();
    let mut whole_paths = HashMap::<_, Vec<_>>::new();
    for &name in names.iter().filter(|name| name.starts_with('/')) {
        whole_paths.entry(last_part(name)).or_default().push(name);
    }
    let mut twins = HashMap::<_, &str>::new();
    for &name in names.iter().filter(|name| !name.starts_with('/')) {
        let Some(candidates) = whole_paths.get(&last_part(name)) else { continue };
        let end = format!("/{}", name.trim_start_matches("../"));
        let found = sources.locate(name);
        let is_twin = |whole: &&&str| match found.as_ref().zip(sources.locate(whole)) {
            Some((one, other)) => *one == other,
            None => whole.ends_with(&end),
        };
        if let [whole] = Vec::from_iter(candidates.iter().filter(is_twin))[..] {
            let longest = twins.entry(*whole).or_insert(name);
            *longest = if name.len() > longest.len() { name } else { longest };
        }
    }
    twins.into_iter()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_are_left_out() {
        for (path, expected) in
            [("./a//b.c", "a/b.c"), ("/a/x/../b.c", "/a/b.c"), ("../../b", "../../b")]
        {
            assert_eq!(plain(path), expected);
        }
    }

    #[test]
    fn a_name_is_the_twin_of_the_one_path_that_ends_with_it() {
        let folder = tempfile::tempdir().unwrap();
        let names =
            ["/p/src/a.c", "../src/a.c", "/p/x/b.c", "/p/y/b.c", "b.c", "/p/data.c", "ta.c"];
        let (names, sources) = (names.into(), Sources::under(folder.path()).unwrap());
        let twins = relative_twins(&names, &sources);
        assert_eq!(Vec::from_iter(twins), [("/p/src/a.c", "../src/a.c")]);
    }
}
