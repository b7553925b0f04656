<script>
  import { useSelector } from 'keyfold/svelte';
  import Member from './Member.svelte';

  let { store, onRender } = $props();
  let team = $state('red');
  const ids = useSelector(store, (state) => state.users.by.team.get(team).ids());
</script>

<button onclick={() => (team = 'blue')}></button>
<ul>
  {#each ids.current as id (id)}<Member {store} {id} {onRender} />{/each}
</ul>
