//! Splits words into options as sbatch does, so that an option is known however it is spelt:
//! `--dependency=X`, `--dependency X`, `--dep=X`, `-d X`, `-dX` and `-HdX` all name `dependency`.
//!
//! Sites and later versions of Slurm add options, so a name that is not listed here is left for
//! sbatch to judge.

use crate::input::{Problems, quoted};

/// Long options that need a value, after `=` or as the next word.
const WITH_VALUE: &str = "account acctg-freq array batch bb bbf begin chdir cluster cluster-constraint clusters \
    comment constraint container core-spec cores-per-socket cpu-freq cpus-per-gpu cpus-per-task deadline delay-boot \
    dependency distribution error exclude export export-file extra-node-info gid gpu-bind gpu-freq gpus \
    gpus-per-node gpus-per-socket gpus-per-task gres gres-flags hint input job-name kill-on-invalid-dep licenses \
    mail-type mail-user mcs-label mem mem-bind mem-per-cpu mem-per-gpu mincpus network nodefile nodelist nodes \
    ntasks ntasks-per-core ntasks-per-gpu ntasks-per-node ntasks-per-socket open-mode output partition power prefer \
    priority profile qos reservation signal sockets-per-node switches thread-spec threads-per-core time time-min \
    tmp uid wait-all-nodes wckey wrap";

/// Long options that take no value, or take one only after `=`.
const FLAGS: &str = "contiguous exclusive get-user-env help hold ignore-pbs nice no-kill no-requeue overcommit \
    oversubscribe parsable propagate quiet reboot requeue spread-job test-only usage use-min-nodes verbose version \
    wait";

/// Short options that need a value, in the rest of their word or as the next word.
const SHORT_WITH_VALUE: &str = "AaBbCcDdeFGiJLMmNnopqStwx";
/// `-k` takes a value only in the rest of its word.
const SHORT_WITH_OPTIONAL_VALUE: char = 'k';

/// The long names of the short options that `sweep slurm` has to recognise.
const LONG_NAMES: [(char, &str); 11] = [
    ('a', "array"),
    ('D', "chdir"),
    ('d', "dependency"),
    ('e', "error"),
    ('H', "hold"),
    ('h', "help"),
    ('M', "clusters"),
    ('o', "output"),
    ('Q', "quiet"),
    ('V', "version"),
    ('W', "wait"),
];

/// One option for sbatch.
pub(super) struct SbatchOption {
    /// The long name in full, if it is known.
    pub name: Option<&'static str>,
    pub value: Option<String>,
    /// The words that give sbatch this option and no other.
    pub words: Vec<String>,
}

type Words<'a> = std::iter::Peekable<std::slice::Iter<'a, String>>;

/// The place of a problem with these words.
pub(super) fn place(words: &str) -> String {
    format!("sbatch option {}", quoted(words))
}

/// The options in `words`. What is not an option is reported and left out.
pub(super) fn split(words: &[String], problems: &mut Problems) -> Vec<SbatchOption> {
    let mut options = Vec::new();
    let mut rest = words.iter().peekable();
    while let Some(word) = rest.next() {
        let read = if word == "-" || word == "--" || !word.starts_with('-') {
            Err(
                "this is not an option, and sbatch would take it for a script or a further job; \
                 write a value as --NAME=VALUE"
                    .into(),
            )
        } else if word.starts_with("--") {
            long_option(word, &mut rest).map(|option| vec![option])
        } else {
            short_options(word, &mut rest)
        };
        match read {
            Ok(read) => options.extend(read),
            Err(cause) => {
                problems.error(place(word), cause);
                // What may be its value would only add a false error.
                rest.next_if(|next| !next.starts_with('-'));
            }
        }
    }
    options
}

fn long_option(word: &str, rest: &mut Words) -> Result<SbatchOption, String> {
    let (typed, value) = match word[2..].split_once('=') {
        Some((typed, value)) => (typed, Some(value.to_string())),
        None => (&word[2..], None),
    };
    let mut option = SbatchOption {
        name: full_name(typed)?,
        value,
        words: vec![word.into()],
    };
    if option.value.is_some() {
        return Ok(option);
    }
    match option.name {
        Some(name) if WITH_VALUE.split(' ').any(|known| known == name) => {
            take_value(&mut option, rest)?
        }
        Some(_) => {}
        // Joined by `=`, the next word is a value or an error to sbatch, and never the name of a
        // script.
        None => {
            if let Some(value) = rest.next_if(|next| !next.starts_with('-') && *next != ":") {
                option.words = vec![format!("{word}={value}")];
            }
        }
    }
    Ok(option)
}

/// The known option that has this name, or the only one whose name starts so.
fn full_name(typed: &str) -> Result<Option<&'static str>, String> {
    let mut candidates = Vec::new();
    for name in WITH_VALUE.split(' ').chain(FLAGS.split(' ')) {
        if name == typed {
            return Ok(Some(name));
        }
        if name.starts_with(typed) {
            candidates.push(name);
        }
    }
    match candidates[..] {
        [] => Ok(None),
        [name] => Ok(Some(name)),
        [first, second, ..] => Err(format!(
            "this could be --{first} or --{second}; write the name in full"
        )),
    }
}

/// The options of a word such as `-vQ` or `-Hd`. The first that takes a value ends the word.
fn short_options(word: &str, rest: &mut Words) -> Result<Vec<SbatchOption>, String> {
    let mut options = Vec::new();
    for (position, letter) in word.char_indices().skip(1) {
        let name = LONG_NAMES
            .iter()
            .find(|(short, _)| *short == letter)
            .map(|(_, name)| *name);
        let mut option = SbatchOption {
            name,
            value: None,
            words: vec![format!("-{letter}")],
        };
        let needs_value = SHORT_WITH_VALUE.contains(letter);
        let attached = &word[position + letter.len_utf8()..];
        if !attached.is_empty() && (needs_value || letter == SHORT_WITH_OPTIONAL_VALUE) {
            option.value = Some(attached.into());
            option.words = vec![format!("-{letter}{attached}")];
            options.push(option);
            break;
        }
        if needs_value {
            take_value(&mut option, rest)?;
        }
        options.push(option);
    }
    Ok(options)
}

fn take_value(option: &mut SbatchOption, rest: &mut Words) -> Result<(), String> {
    let value = rest.next().ok_or("it needs a value")?;
    option.value = Some(value.clone());
    option.words.push(value.clone());
    Ok(())
}
