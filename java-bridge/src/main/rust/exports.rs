//! The functions of `org.cfpq.bridge.Native`: the one place where handles are pointers.
//!
//! Java keeps the rules that make this sound. A grammar handle is used only by one who holds the `Grammar`, and is
//! freed by its last holder. A search handle is used under its `Search`'s lock, and cleared there when it is freed.
//! So is a watch's.
#![allow(unsafe_code)]

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

use jni::errors::ErrorPolicy;
use jni::objects::{JClass, JLongArray, JString};
use jni::strings::JNIString;
use jni::sys::{jint, jlong};
use jni::{Env, EnvUnowned, jni_str};

use crate::cache::Version;
use crate::changes::Changes;
use crate::error::{Fault, Result};
use crate::grammar::{self, Grammar};
use crate::process::Process;
use crate::protocol::Reply;
use crate::search::Search;
use crate::watch::Watch;
use crate::words::{MALFORMED, Reader, Write};

/// Defines entry points whose errors and panics reach Java as a `CfpqException`.
macro_rules! entry_points {
    ($(fn $name:ident($env:pat $(, $argument:ident: $type:ty)*) -> $result:ty $body:block)*) => {$(
        // SAFETY: the name is that of a method of our own class, so nothing else exports it.
        #[unsafe(export_name = concat!("Java_org_cfpq_bridge_Native_", stringify!($name)))]
        #[allow(non_snake_case)]
        extern "system" fn $name<'call>(mut env: EnvUnowned<'call>, _: JClass<'call> $(, $argument: $type)*) -> $result {
            env.with_env(|$env| -> Result<$result> { $body }).resolve::<Throw>()
        }
    )*};
}

entry_points! {
    fn version(env) -> JString<'call> {
        Ok(env.new_string(crate::faults::version().as_deref().unwrap_or(env!("CARGO_PKG_VERSION")))?)
    }

    fn configure(_, memory_limit: jlong, cache_limit: jlong, java: jint) -> () {
        cfpq_core::rsm::value::order_numbers_as_on_java(java.unsigned_abs());
        let size = |bytes| usize::try_from(bytes).unwrap_or(usize::MAX);
        Process::configure(size(memory_limit), size(cache_limit));
        Ok(())
    }

    fn status(env) -> JLongArray<'call> {
        reply(env, |reply| Process::get().map(|process| process.status(reply)))
    }

    fn forgetGraph(_, graph: jlong) -> () {
        Process::get().map(|process| process.cache.forget(graph))
    }

    fn followGraph(env, graph: jlong, from: jlong, to: jlong, words: JLongArray<'call>, length: jint) -> () {
        let changes = copy_in(env, &words, length)?;
        Process::get()?.cache.follow(Version { graph, number: from }, to, Changes::read(&mut Reader::new(&changes))?);
        Ok(())
    }

    fn evictions(_) -> jlong {
        Process::get().map(|process| process.cache.evictions())
    }

    fn cachedGraphs(env) -> JLongArray<'call> {
        copy_out(env, &Process::get()?.cache.graphs())
    }

    fn nearest(env, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        converse(env, &words, length, |request, reply| {
            let (word, candidates) = (request.string()?, request.strings()?);
            reply.put_strs(cfpq_core::text::spelling::nearest(&word, candidates.iter().map(String::as_str)));
            Ok(())
        })
    }

    fn compile(env, ticket: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let request = copy_in(env, &words, length)?;
        hand_over_grammar(env, Grammar::compile(ticket, &mut Reader::new(&request))?)
    }

    fn combine(env, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let request = copy_in(env, &words, length)?;
        let (mut request, share) = (Reader::new(&request), |words: &mut Reader<'_>| with_grammar(words.word()?, Arc::clone));
        hand_over_grammar(env, Grammar::combine(request.list(share)?, request.optional(share)?)?)
    }

    fn stopCompiling(_, ticket: jlong) -> () {
        grammar::stop_compiling(ticket);
        Ok(())
    }

    fn symbols(env, grammar: jlong) -> JLongArray<'call> {
        reply(env, |reply| with_grammar(grammar, |grammar| grammar.symbols(reply)))
    }

    fn typeNames(env, grammar: jlong) -> JLongArray<'call> {
        reply(env, |reply| with_grammar(grammar, |grammar| grammar.type_names(reply)))
    }

    fn propertyKeys(env, grammar: jlong) -> JLongArray<'call> {
        reply(env, |reply| {
            with_grammar(grammar, |grammar| {
                let terminals = grammar.query().rsm().terminals.iter().filter(|_| grammar.reads_properties());
                reply.put_strs(BTreeSet::from_iter(terminals.flat_map(|terminal| terminal.keys())));
            })
        })
    }

    fn resolve(env, grammar: jlong, layout: jint, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let layout = usize::try_from(layout).map_err(|_| MALFORMED)?;
        converse(env, &words, length, |request, reply| with_grammar(grammar, |it| it.resolve(layout, request, reply))?)
    }

    fn checkNames(env, grammar: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        converse(env, &words, length, |request, reply| with_grammar(grammar, |it| it.check_names(request, reply))?)
    }

    fn explain(env, grammar: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        converse(env, &words, length, |request, reply| with_grammar(grammar, |it| it.explain(request, reply))?)
    }

    fn freeGrammar(_, grammar: jlong) -> () {
        // SAFETY: `hand_over_grammar` made this handle, and its last holder frees it.
        drop(unsafe { Box::from_raw(pointer::<Arc<Grammar>>(grammar)?) });
        Ok(())
    }

    fn open(env, grammar: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let opening = copy_in(env, &words, length)?;
        begin(env, Search::open(with_grammar(grammar, Arc::clone)?, &mut Reader::new(&opening))?)
    }

    fn supply(env, search: jlong, words: JLongArray<'call>, length: jint) -> jlong {
        let part = copy_in(env, &words, length)?;
        with_search(search, |search| {
            search.supply(&mut Reader::new(&part))?;
            Ok(search.bytes() as jlong)
        })
    }

    fn resume(env, search: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        converse(env, &words, length, |rest, reply| {
            with_search(search, |search| {
                search.conclude(rest)?;
                search.advance(reply).map(drop)
            })
        })
    }

    fn followers(env, search: jlong) -> JLongArray<'call> {
        reply(env, |reply| {
            with_search(search, |search| {
                search.write_followers(reply);
                Ok(())
            })
        })
    }

    fn freeSearch(_, search: jlong) -> () {
        // SAFETY: `open` made this handle, and Java has just cleared its one copy.
        drop(unsafe { Box::from_raw(pointer::<Search>(search)?) });
        Ok(())
    }

    fn storedEnds(env, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        converse(env, &words, length, |request, reply| {
            reply.extend(cfpq_core::output::partition::stored_ends(&request.bytes()?));
            Ok(())
        })
    }

    fn newWatch(env, grammar: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let request = copy_in(env, &words, length)?;
        let watch = Watch::new(with_grammar(grammar, Arc::clone)?, &mut Reader::new(&request))?;
        hand_over(env, Box::new(Arc::new(watch)), vec![0])
    }

    fn refreshWatch(env, watch: jlong, words: JLongArray<'call>, length: jint) -> JLongArray<'call> {
        let request = copy_in(env, &words, length)?;
        begin(env, Search::refreshing(share_watch(watch)?, &mut Reader::new(&request))?)
    }

    fn listChanges(env, watch: jlong, since: jlong) -> JLongArray<'call> {
        begin(env, Search::listing(share_watch(watch)?, since.cast_unsigned())?)
    }

    fn watchStatus(env, watch: jlong) -> JLongArray<'call> {
        reply(env, |reply| share_watch(watch).map(|watch| watch.write_status(reply)))
    }

    fn freeWatch(_, watch: jlong) -> () {
        // SAFETY: `newWatch` made this handle, and Java has just cleared its one copy.
        drop(unsafe { Box::from_raw(pointer::<Arc<Watch>>(watch)?) });
        Ok(())
    }
}

/// Runs a search to its first reply, and hands it over unless that is its last.
fn begin<'call>(env: &mut Env<'call>, search: Search) -> Result<JLongArray<'call>> {
    let (mut search, mut reply) = (Box::new(search), Vec::with_capacity(64));
    reply.put(0);
    match search.advance(&mut reply)? {
        Reply::LastRows => copy_out(env, &reply),
        _ => hand_over(env, search, reply),
    }
}

fn hand_over_grammar<'call>(env: &mut Env<'call>, grammar: Grammar) -> Result<JLongArray<'call>> {
    let mut reply = vec![0];
    grammar.describe(&mut reply);
    hand_over(env, Box::new(Arc::new(grammar)), reply)
}

fn share_watch(handle: jlong) -> Result<Arc<Watch>> {
    // SAFETY: `newWatch` made this handle, and the caller holds the watch's lock throughout the call.
    Ok(unsafe { &*pointer::<Arc<Watch>>(handle)? }.clone())
}

fn with_grammar<T>(handle: jlong, work: impl FnOnce(&Arc<Grammar>) -> T) -> Result<T> {
    // SAFETY: `hand_over_grammar` made this handle, and the caller holds the grammar throughout the call.
    Ok(work(unsafe { &*pointer::<Arc<Grammar>>(handle)? }))
}

fn with_search<T>(handle: jlong, work: impl FnOnce(&mut Search) -> Result<T>) -> Result<T> {
    // SAFETY: `open` made this handle, and the caller holds the search's lock throughout the call.
    work(unsafe { &mut *pointer::<Search>(handle)? })
}

fn pointer<T>(handle: jlong) -> Result<*mut T> {
    if handle == 0 {
        return Err(Fault::Internal("a handle was used after its end"));
    }
    Ok(std::ptr::with_exposed_provenance_mut(handle as usize))
}

/// Replies with a new handle to `owned` as the first word. If Java does not get the reply, `owned` is freed.
fn hand_over<'call, T: Send>(env: &mut Env<'call>, owned: Box<T>, mut reply: Vec<i64>) -> Result<JLongArray<'call>> {
    let raw = Box::into_raw(owned);
    reply[0] = raw.expose_provenance() as jlong;
    // SAFETY: the pointer came from the box above, and no one else has it.
    copy_out(env, &reply).inspect_err(|_| drop(unsafe { Box::from_raw(raw) }))
}

fn converse<'call>(
    env: &mut Env<'call>,
    words: &JLongArray<'_>,
    length: jint,
    work: impl FnOnce(&mut Reader<'_>, &mut Vec<i64>) -> Result<()>,
) -> Result<JLongArray<'call>> {
    let request = copy_in(env, words, length)?;
    reply(env, |reply| work(&mut Reader::new(&request), reply))
}

fn reply<'call>(env: &mut Env<'call>, write: impl FnOnce(&mut Vec<i64>) -> Result<()>) -> Result<JLongArray<'call>> {
    let mut words = Vec::with_capacity(64);
    write(&mut words)?;
    copy_out(env, &words)
}

fn copy_in(env: &Env<'_>, array: &JLongArray<'_>, length: jint) -> Result<Vec<i64>> {
    let mut words = vec![0; usize::try_from(length).map_err(|_| MALFORMED)?];
    if !words.is_empty() {
        array.get_region(env, 0, &mut words)?;
    }
    Ok(words)
}

fn copy_out<'call>(env: &mut Env<'call>, words: &[i64]) -> Result<JLongArray<'call>> {
    let array = JLongArray::new(env, words.len())?;
    array.set_region(env, 0, words)?;
    Ok(array)
}

struct Throw;

impl<T: Default> ErrorPolicy<T, Fault> for Throw {
    type Captures<'call: 'method, 'method> = ();

    fn on_error<'call: 'method, 'method>(env: &mut Env<'call>, _: &mut (), fault: Fault) -> jni::errors::Result<T> {
        Ok(throw(env, &fault.to_string()))
    }

    fn on_panic<'call: 'method, 'method>(
        env: &mut Env<'call>,
        _: &mut (),
        payload: Box<dyn Any + Send>,
    ) -> jni::errors::Result<T> {
        let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        Ok(throw(env, &format!("internal error in cfpq, a panic: {}", text.unwrap_or("no message"))))
    }
}

/// Leaves an exception pending, unless the JVM has raised its own, and gives the value that Java will ignore.
fn throw<T: Default>(env: &mut Env<'_>, message: &str) -> T {
    if !env.exception_check() {
        // Success is reported as an error, since an exception is then pending.
        _ = env.throw_new(jni_str!("org/cfpq/bridge/CfpqException"), JNIString::new(message));
    }
    T::default()
}
