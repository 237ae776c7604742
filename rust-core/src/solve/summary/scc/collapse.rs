//! Merges open suffixes that include each other, and ranks the rest so that ends flow from low ranks to high.
//!
//! This is the path-based algorithm for strong components, in pieces of bounded work.

use super::{SLICE, Sccs};
use crate::Result;
use crate::budget::Account;

const UNSEEN: u32 = u32::MAX;
const RANKED: u32 = u32::MAX - 1;

#[derive(Default)]
pub struct Collapse {
    first: u32,
    /// For each member from `first` on: `UNSEEN`, `RANKED`, or its height in `unranked`.
    heights: Vec<u32>,
    unranked: Vec<u32>,
    /// The heights at which a component may begin.
    boundaries: Vec<u32>,
    /// The depth-first path: each member, and how many of its users have been followed.
    path: Vec<(u32, u32)>,
    next_root: usize,
    next_rank: u32,
}

impl Collapse {
    pub fn begin(&mut self, first: u32, count: usize, account: &mut Account) -> Result<()> {
        self.heights.clear();
        account.reserve(&mut self.heights, count)?;
        self.heights.resize(count, UNSEEN);
        (self.first, self.next_root, self.next_rank) = (first, 0, count as u32);
        Ok(())
    }

    /// Returns whether it has finished.
    pub fn advance(&mut self, sccs: &mut Sccs) -> Result<bool> {
        while sccs.work < SLICE {
            sccs.work += 2;
            let Some((position, followed)) = self.path.last_mut() else {
                if self.next_root == self.heights.len() {
                    return Ok(true);
                }
                let root = self.first + self.next_root as u32;
                self.next_root += 1;
                if sccs.members[root as usize].leader == root {
                    self.reach(root, &mut sccs.account)?;
                }
                continue;
            };
            match sccs.members[*position as usize].users.get(*followed as usize) {
                Some(&user) => {
                    *followed += 1;
                    let user = sccs.leader(user);
                    self.reach(user, &mut sccs.account)?;
                }
                None => self.retreat(sccs)?,
            }
        }
        Ok(false)
    }

    fn reach(&mut self, position: u32, account: &mut Account) -> Result<()> {
        let height = &mut self.heights[(position - self.first) as usize];
        match *height {
            RANKED => {}
            UNSEEN => {
                *height = self.unranked.len() as u32;
                account.push(&mut self.boundaries, *height)?;
                account.push(&mut self.unranked, position)?;
                account.push(&mut self.path, (position, 0))?;
            }
            height => while self.boundaries.pop_if(|boundary| *boundary > height).is_some() {},
        }
        Ok(())
    }

    fn retreat(&mut self, sccs: &mut Sccs) -> Result<()> {
        let (position, _) = self.path.pop().expect("the path has a last member");
        let height = self.heights[(position - self.first) as usize];
        if self.boundaries.pop_if(|boundary| *boundary == height).is_none() {
            return Ok(());
        }
        // The member with the most users leads, so that a large component is not copied into a small one.
        let component = &self.unranked[height as usize..];
        let leader = component.iter().copied().max_by_key(|&member| sccs.members[member as usize].users.len());
        let leader = leader.unwrap_or(position);
        for member in self.unranked.drain(height as usize..) {
            self.heights[(member - self.first) as usize] = RANKED;
            if member != leader {
                sccs.merge(leader, member)?;
            }
        }
        let mut users = std::mem::take(&mut sccs.members[leader as usize].users);
        let mut has_moved = false;
        users.retain(|user| {
            let now = sccs.leader(*user);
            has_moved |= std::mem::replace(user, now) != now;
            now != leader
        });
        if has_moved {
            users.sort_unstable();
            users.dedup();
        }
        sccs.work += users.len();
        let member = &mut sccs.members[leader as usize];
        (member.users, member.rank) = (users, self.next_rank);
        self.next_rank -= 1;
        Ok(())
    }
}
